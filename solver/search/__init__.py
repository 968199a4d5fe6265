"""Compiled tables, and the Numba kernels that walk them."""
