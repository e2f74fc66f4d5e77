"""What runs aboard a node, and the fake hardware under it."""
