"""What a plan means: the orders it completes, its chains, and why shortages remain."""
