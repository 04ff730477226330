"""What a user would get from typing the model into CBC or HiGHS, for comparison."""
