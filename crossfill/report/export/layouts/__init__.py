"""Transfer orders in the columns that an ERP imports. Each TOML file here is one system's."""
