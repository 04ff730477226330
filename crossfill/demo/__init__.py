"""Seeded example sites of any size, for the demo, the benchmarks and trying things out."""

from crossfill.demo.design import Design
from crossfill.demo.site import generate_site

__all__ = ["Design", "generate_site"]
