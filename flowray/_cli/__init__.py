"""The command line."""

import gc
import sys
from importlib import import_module
from typing import Annotated

import typer

from flowray._cli.console import quiet_pipes, say
from flowray._network.errors import FlowrayError, SettingError
from flowray._network.workspace import GC_THRESHOLD
from flowray._version import __version__

_COMMANDS = {
    "run": ("running", "Solve"),
    "solve": ("solving", "Solve"),
    "inspect": ("inspecting", "Solve"),
    "status": ("results", "Look at results"),
    "verify": ("results", "Look at results"),
    "export": ("results", "Look at results"),
    "report": ("results", "Look at results"),
    "draw": ("drawing", "Look at results"),
    "datasets": ("datasets", "Data"),
}
"""The module of each command, and its panel in the help."""


def _app(first_word: str) -> typer.Typer:
    """The application. Typer is slow to set a command up, so one that is named comes alone."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        module, panel = _COMMANDS[name]
        command = getattr(import_module(f"{__name__}.{module}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=panel)
        else:
            app.command(rich_help_panel=panel)(command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        print(f"flowray {__version__}")
        raise typer.Exit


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
        _app("".join(sys.argv[1:2]))(prog_name="flowray")
    except FlowrayError as error:
        say(f"error: {error}")
        sys.exit(2 if isinstance(error, SettingError) else 1)
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        sys.exit(1)
    finally:
        gc.freeze()  # the process is ending, so a last collection is wasted time
