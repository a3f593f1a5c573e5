"""The `leeside` command. Each command imports its physics only when it runs, so that help is quick."""

import sys
import warnings
from collections.abc import Iterable
from typing import Annotated, Any

import typer

from leeside import __version__
from leeside.cli import (
    convert_commands,
    fleet_commands,
    impact_commands,
    lift_commands,
    limits_commands,
    map_commands,
    mesh_commands,
    oscillation_commands,
    payload_commands,
    response_commands,
    run_commands,
    screen_commands,
    touchdown_commands,
    vessel_commands,
    weather_commands,
)
from leeside.cli.flags import FLAGS
from leeside.cli.interrupts import quiet_interrupts
from leeside.cli.startup import own_process, succeeded
from leeside.errors import InputError, LeesideError, LeesideWarning, spelled, spelling

_COMMANDS: tuple[Any, ...] = (
    *lift_commands.COMMANDS,
    *run_commands.COMMANDS,
    *limits_commands.COMMANDS,
    *response_commands.COMMANDS,
    *mesh_commands.COMMANDS,
    *vessel_commands.COMMANDS,
    *convert_commands.COMMANDS,
    *payload_commands.COMMANDS,
    *map_commands.COMMANDS,
    *fleet_commands.COMMANDS,
    *screen_commands.COMMANDS,
    *weather_commands.COMMANDS,
    *impact_commands.COMMANDS,
    *oscillation_commands.COMMANDS,
    *touchdown_commands.COMMANDS,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"leeside {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Allowable sea states for crane lifts through the splash zone. Start with: leeside new DIR"""


def _app_of(commands: Iterable[Any]) -> typer.Typer:
    made = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    made.callback()(_options)
    for command in commands:
        made.command()(command)
    return made


app = _app_of(_COMMANDS)


def _app_for(arguments: list[str]) -> typer.Typer:
    """Typer would read the signature of every command before it runs one."""
    named = [command for command in _COMMANDS if arguments[:1] == [command.__name__]]
    return _app_of(named) if named else app


def main(arguments: list[str] | None = None) -> None:
    """Exit with 2 for bad input, with 1 where a sound input has no answer, and with 130 after Ctrl-C."""
    shown, show_others = set(), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, LeesideWarning):
            show_others(message, category, *place, **more)
        elif (text := spelled(str(message))) not in shown:
            shown.add(text)
            print(f"Warning: {text}", file=sys.stderr)

    if arguments is None:
        own_process()
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot hold every name
    with warnings.catch_warnings(), quiet_interrupts(), spelling(FLAGS):
        warnings.simplefilter("always", LeesideWarning)
        warnings.showwarning = show
        try:
            _app_for(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="leeside")
        except SystemExit as done:
            if not done.code:
                succeeded()
            raise
        except LeesideError as error:
            print(f"Error: {spelled(str(error))}", file=sys.stderr)
            sys.exit(2 if isinstance(error, InputError) else 1)
        except OSError as error:  # such as a full disk under a cache or a temporary file
            print(f"Error: {error.filename or 'the system'}: {error.strerror or error}", file=sys.stderr)
            sys.exit(1)
