# Safe unless twist is 1: x comes as near as one likes to pi / 6 = 0.5236.
const twist = 0;
var x in [-9, 9];
input u in [-0.5, 0.5];
flow der(x) = u - sin(x);
init x = 0;
unsafe x >= 0.6 - 0.0769 * twist;
