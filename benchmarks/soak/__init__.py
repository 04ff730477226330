"""The soak: commands that write to a warehouse are killed, and what they leave is checked."""
