"""Evolve gaits for legged robots and walk them in ROS 2.

The public interface is the commands, topics, parameters and files in docs/. The Python modules
are internal.
"""

import os

# Workers and nodes each have one core. BLAS threads would fight over them, and would make a
# perceptron's sums depend on the number of cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

__version__ = "0.1.0"
