"""`hybrid`: a CPG with perceptron reflexes."""
