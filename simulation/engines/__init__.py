"""Simulation kernels, in NumPy and Numba. Nothing here needs Django or a worker."""
