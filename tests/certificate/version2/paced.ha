# Safe unless twist is 1: the radius of the cycle comes as near as one likes to sqrt(1.02) = 1.00995.
const twist = 0;
var x in [-9, 9], y in [-9, 9];
input u in [-0.02, 0.02];
let growth = 1 + u - x^2 - y^2;
flow der(x) = growth * x - y and der(y) = growth * y + x;
init x = 1 and y = 0;
unsafe x >= 1.2 - 0.191 * twist;
