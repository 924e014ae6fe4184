# Safe unless twist is 1: x comes as near as one likes to 1.44.
const twist = 0;
var x in [0, 9];
input u in [-0.2, 0.2];
flow der(x) = 1 + u - sqrt(x);
init x = 1;
unsafe x >= 1.7 - 0.262 * twist;
