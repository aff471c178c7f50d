"""Patterns as arrays, and the numba kernels that build and improve them."""
