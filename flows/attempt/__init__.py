"""What surrounds a flow run: which night it is for, its record, its log and its failure."""
