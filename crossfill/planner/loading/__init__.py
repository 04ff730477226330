"""Fills given trucks: routes each SKU over them, and makes the loads fit."""
