"""Compute jobs in a live mission."""
