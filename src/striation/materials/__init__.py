"""A few published material constants, to try the package with. Not design data."""
