# Safe unless twist is 1: x comes as near as one likes to coth(pi / sqrt(12)) = 1.3896.
const twist = 0;
var x in [-9, 9], v in [-9, 9];
input u in [-1, 1];
flow der(x) = v and der(v) = u - x - v;
init x = 0 and v = 0;
unsafe x >= 1.42 - 0.032 * twist;
