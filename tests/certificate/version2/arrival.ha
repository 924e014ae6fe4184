# Safe unless twist is 1: each sample halves x and adds up to 0.05, so x comes as near as one likes to 0.1.
const twist = 0;
var x in [-9, 9], held in [-9, 9], t in [0, 0.5];
input u in [-0.1, 0.1];
flow der(x) = held + u and der(held) = 0 and der(t) = 1;
jump main -> main when t = 0.5 then t' = 0 and held' = -x;
init x = 0 and held = 0 and t = 0;
unsafe x >= 0.11 - 0.0101 * twist;
