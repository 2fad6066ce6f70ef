"""Models of load interaction, one file each. registry.py lists them."""
