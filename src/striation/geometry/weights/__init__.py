"""K by weight functions, for stress profiles, residual stresses and the lug."""
