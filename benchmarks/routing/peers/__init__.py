"""Other open solvers. Each module has `solve(network, limit_s, **settings)` and its `GRID`."""
