"""What a plan means: the orders it completes, its chains, why shortages remain or no truck runs."""
