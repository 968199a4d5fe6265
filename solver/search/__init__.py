"""Compiled tables, and the Numba kernels that search on them."""
