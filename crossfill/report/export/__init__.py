"""The night's plan, to hand over: transfer orders and pick lists."""
