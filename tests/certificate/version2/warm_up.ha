# Safe unless twist is 1: x comes as near as one likes to tanh(0.5) = 0.4621.
const twist = 0;
var x in [-9, 9], y in [-9, 9];
input u in [-0.5, 0.5];
flow der(x) = tanh(y) - x and der(y) = u - y;
init x = 0 and y = 0;
unsafe x >= 0.5 - 0.0384 * twist;
