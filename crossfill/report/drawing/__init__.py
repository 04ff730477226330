"""Charts and maps, as SVG that needs no script."""
