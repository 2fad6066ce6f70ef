"""The UniGrow model: a growth law that brings its own load interaction."""
