"""Cracked parts, one file each. registry.py lists them, and part.py is how other packages see one."""
