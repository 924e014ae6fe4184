# Robustly safe: the jump moves x by 1 either way. One box around its outcomes also holds x' = x.
var x in [-3, 3], y in [0, 4];
mode before { flow der(x) in [-0.01, 0.01] and der(y) in [0.9, 1.1]; inv y <= 1; }
mode after { flow der(x) in [-0.01, 0.01] and der(y) in [0.9, 1.1]; }
jump before -> after when y >= 0.5 then x' = x + 1 or x' = x - 1;
init before: x in [-0.2, 0.2] and y <= 0.1;
unsafe after: abs(x) <= 0.3;
