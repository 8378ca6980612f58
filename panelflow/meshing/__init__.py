"""Hull panels and the free-surface grid, in units of the reference length."""
