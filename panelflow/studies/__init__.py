"""Many solutions of one case: grid convergence, sweeps and optimisation."""
