# A ball that gains a fifth of its speed at each bounce. It first rises above 4 after the fourth: 1.2^8 > 4.
var x in [-1, 12], v in [-16, 16];
flow der(x) = v and der(v) = -9.81;
inv x >= 0;
jump main -> main when x = 0 and v <= 0 then v' = -1.2 * v;
init x in [0.98, 1] and v = 0;
unsafe x >= 4;
