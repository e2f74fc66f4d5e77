"""A problem in, an answer out. Solvers know nothing of ROS, files or live state."""
