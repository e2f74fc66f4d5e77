"""The fake fleet, and the loop that runs it with the dispatcher on a virtual clock."""
