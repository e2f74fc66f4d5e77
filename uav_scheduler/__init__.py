"""Scheduling for disaster-relief drone fleets."""
