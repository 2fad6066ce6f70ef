"""The questions that take more than the lives: bands, inspections, sensitivity, strength and allowables."""
