# Weakened by e, x can take (1 + 2e) / (0.75 - e) to pass 1, while the others gain 1.25 + e in each unit of time.
# So `margin` is the margin: the model is safe if it is positive, and unsafe if it is negative, down to -0.1.
const margin = 0.01;
const finish = 0.4 + 2 * margin + (1.25 + margin) * (1 + 2 * margin) / (0.75 - margin);
var x in [-0.5, 1.5], y in [-0.5, 3.5], z in [-0.5, 3.5];
flow der(x) in [0.75, 1.25];
flow der(y) in [0.75, 1.25];
flow der(z) in [0.75, 1.25];
init x in [0, 0.4] and y in [0, 0.4] and z in [0, 0.4];
unsafe x <= 1 and y >= finish and z >= finish;
