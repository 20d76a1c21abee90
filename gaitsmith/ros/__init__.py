"""The ROS 2 nodes, and the graphs that join them. Nodes only convert messages."""
