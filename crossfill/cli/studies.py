"""What `compare`, `simulate` and `tune` share."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from crossfill.schemas.settings import Settings
    from crossfill.study.runner import Runner

html = click.option(
    "--html", type=click.Path(path_type=Path), help="Also write a page of charts to this file."
)


def open_runner(settings: "Settings", warnings: list[str]) -> "AbstractContextManager[Runner]":
    """The site's cluster, or else this machine's cores, which need no Prefect."""
    if settings.dask.address:
        from crossfill.tasks.study import cluster_runner

        return cluster_runner(settings, warnings)
    from crossfill.study.runner import local_runner

    return local_runner(settings)
