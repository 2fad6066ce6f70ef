"""Small probabilities: of failure by a life, flight by flight, and after what inspections have found."""
