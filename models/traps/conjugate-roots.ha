# Unsafe at x = sqrt(3) and y = -x. A solver that treats the two roots of x^2 = 3 alike loses that state.
var x in [-10, 10], y in [-10, 10], g in [-10, 10], z in [-10, 10];
flow der(x) = 0 and der(y) = 0 and der(g) = 0 and der(z) = 0;
init true;
unsafe 3 + z * z = x * x and 3 + z * z = y * y and 1 + g * y = g * x and z = 0 and g > 0;
