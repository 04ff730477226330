"""A second relaxation, for thin networks: many lanes, few goods, and a cost that is all trucks."""
