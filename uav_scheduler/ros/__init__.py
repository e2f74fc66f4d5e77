"""Thin ROS 2 nodes round the dispatcher and the fake fleet. Only this package imports rclpy."""
