"""The best single sheet or bar for given part values, as numba kernels."""
