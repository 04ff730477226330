"""Routes each SKU over given routes, whose trucks pool their room. Quick with many small cases."""
