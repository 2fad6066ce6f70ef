"""A study as a summary, a table and plots."""
