"""What a study varies, and the values of its runs."""
