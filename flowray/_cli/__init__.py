"""The command line."""

import gc
import sys
from typing import Annotated

import typer

from flowray._cli import datasets, drawing, results, running, solving
from flowray._cli.console import quiet_pipes, say
from flowray._network.errors import FlowrayError, SettingError
from flowray._network.workspace import GC_THRESHOLD
from flowray._version import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (running.run, solving.solve):
    app.command(rich_help_panel="Solve")(command)
for viewer in (results.status, results.verify, results.export, results.report, drawing.draw):
    app.command(rich_help_panel="Look at results")(viewer)
app.add_typer(datasets.app, name="datasets", rich_help_panel="Data")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"flowray {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Split network flows into the fewest weighted paths, and prove it."""


@quiet_pipes()
def main() -> None:
    gc.set_threshold(GC_THRESHOLD)
    try:
        app(prog_name="flowray")
    except FlowrayError as error:
        say(f"error: {error}")
        sys.exit(2 if isinstance(error, SettingError) else 1)
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        sys.exit(1)
    finally:
        gc.freeze()  # the process is ending, so a last collection is wasted time
