# Safe unless twist is 1: x comes as near as one likes to 1, but only if a is 1 and b is 1.
const twist = 0;
var x in [-9, 9];
param a in [1, 2], b in [0.5, 1];
input u in [-1, 1];
flow der(x) = b * u - a * x;
init x = 0;
unsafe x >= 1.1 - 0.101 * twist;
