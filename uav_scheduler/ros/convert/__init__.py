"""Between the models and the ROS messages. A bad message raises ValueError, naming the cause."""
