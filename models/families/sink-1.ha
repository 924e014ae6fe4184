# Weakened by e, each variable comes as close as it likes to asin(0.5 + e), and the threshold falls by e.
# So `margin` is the margin: the model is safe if it is positive, and unsafe if it is negative, down to -0.1.
const margin = 0.01;
var x in [-1, 1];
flow der(x) in [-sin(x) - 0.5, -sin(x) + 0.5];
init x in [-0.2, 0.2];
unsafe x >= asin(0.5 + margin) + margin;
