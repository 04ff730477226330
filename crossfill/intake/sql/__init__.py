"""SQL expressions over one row of a file, as DuckDB reads and runs them."""
