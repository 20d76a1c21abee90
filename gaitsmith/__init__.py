"""Evolve gaits for legged robots and walk them in ROS 2.

The public interface is the commands, topics, parameters and files in docs/. The Python modules
are internal.
"""

__version__ = "0.1.0"
