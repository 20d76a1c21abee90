"""`perceptron`: Bishop's perceptrons."""
