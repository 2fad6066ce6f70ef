"""What a user has to be told about a life: formulas out of range, choices not made, stops not checked."""
