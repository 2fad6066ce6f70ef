"""Growth laws, one file each. registry.py lists them, and growth_law.py is how other packages see one."""
