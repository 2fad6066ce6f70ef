"""What is made of a case or a result: numbers for people, plots, reports and stored files."""
