"""The exact matcher. Any weighting of the two objectives is a linear assignment problem."""
