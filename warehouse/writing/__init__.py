"""How a run and its plan get in: recorded in the outbox, then loaded."""
