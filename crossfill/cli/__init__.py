"""The `crossfill` command. Each subcommand imports its libraries only when it runs."""

import importlib.util
import os
import sys
import traceback

import click

from crossfill import __version__
from crossfill.errors import CrossfillError, describe
from crossfill.redaction import redact

COMMANDS = (
    *("demo", "init", "check", "plan", "run", "backfill", "status"),
    *("report", "export", "release", "prune"),
    *("serve", "deploy", "alert"),
    *("compare", "simulate", "tune"),
)


class Commands(click.Group):
    """Finds each subcommand as `command` in the module of its name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS or not importlib.util.find_spec(f"crossfill.cli.{cmd_name}"):
            return None
        return importlib.import_module(f"crossfill.cli.{cmd_name}").command


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="crossfill")
def cli() -> None:
    """Plan the overnight trucks that fill one DC's shortages from another's surplus.

    Exit status: 0 for success, 2 for bad input or usage, 1 for anything else.
    """


def main() -> None:
    """Run a subcommand, and turn any failure into one message and an exit status."""
    try:
        cli(prog_name="crossfill")
    except Exception as error:
        if os.environ.get("CROSSFILL_DEBUG"):
            click.echo(redact(traceback.format_exc()), err=True, nl=False)
        click.echo(f"Error: {describe(error)}", err=True)
        if isinstance(error, CrossfillError):
            sys.exit(error.exit_status)
        click.echo("Set CROSSFILL_DEBUG=1 to see the traceback.", err=True)
        sys.exit(1)
