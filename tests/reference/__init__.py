"""Plain Python twins of the kernels, written from the equations. They share no code with the package."""
