"""Many lives of one case: sweeps, Monte Carlo, and the answers drawn from them."""
