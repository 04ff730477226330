"""Fills the HTML templates. Every string is escaped, and loses its control characters.

A page holds no script, and its content security policy lets it run none and fetch nothing.
"""

from typing import Any

import jinja2

from crossfill import __version__
from crossfill.report import formats


def _without_controls(value: object) -> object:
    return formats.printable(value) if type(value) is str else value


def render(template: str, **values: Any) -> str:
    """The template of that name as HTML."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("crossfill.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_without_controls,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(values, version=__version__, formats=formats)
