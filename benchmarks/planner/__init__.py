"""The planner benchmark. `python -m benchmarks.planner --help` lists its options."""
