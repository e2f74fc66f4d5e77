"""Missions, plans, live messages and the plan checker: data that is validated once, then frozen."""
