"""The schedule, its repair and the default search, as Numba kernels."""
