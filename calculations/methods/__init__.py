"""Every formula, in NumPy and SciPy. Nothing here needs Django or a worker."""
