"""One case under every model of load interaction, side by side."""
