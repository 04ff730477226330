"""Proposes order-up-to levels. Its arrays are indexed by SKU, then night, then DC."""
