# A damped pendulum under a bounded torque. It is unsafe if the torque can swing it up to 1.3 radians.
const torque = 0.1, damping = 0.2;
var a in [-3, 3], w in [-3, 3];
input u in [-1, 1];
flow der(a) = w and der(w) = -sin(a) - damping * w + torque * u;
init abs(a) <= 0.1 and abs(w) <= 0.1;
unsafe a >= 1.3;
