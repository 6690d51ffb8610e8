"""The `floorshift` command."""

import errno
import gc
import importlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any

import typer
import typer.core

from floorshift.cli.console import announce_compiling, note
from floorshift.cli.flags import flag
from floorshift.cli.streams import forgiving_streams
from floorshift.engine.errors import CheckpointError, PluginError, PluginWarning, RecipeError
from floorshift.layout import InputError, RulesError
from floorshift.system.extras import version
from floorshift.system.interruption import listening

_IN_THEIR_OWN = ("solve", "read", "cost", "tradeoff", "edit", "template", "generate", "parts")
COMMANDS = {name: name for name in _IN_THEIR_OWN} | dict.fromkeys(("check", "compare", "tune"), "studying")
"""The module that each is in."""
_EXIT_CODES: dict[type[Exception], int] = {
    PluginError: 1,
    InputError: 2,
    RecipeError: 2,
    CheckpointError: 2,
    RulesError: 3,
}
_SIGNALLED, _INTERRUPTED = 128, 130
"""A shell reports 128 plus the number of the signal that ended a program, which for SIGINT is 2."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Exits with 0 when done, 1 for a failing plugin, 2 for bad input, 3 for unmet rules."""
    if arguments is None:
        # What is imported so far lives until exit, and collecting it again and again is a tenth of start-up.
        gc.freeze()
        gc.set_threshold(50_000)
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    with forgiving_streams(), warnings.catch_warnings(), announce_compiling(), listening() as listener:
        warnings.simplefilter("once", PluginWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
        try:
            _application(arguments)(arguments, prog_name="floorshift", obj=arguments)
        except tuple(_EXIT_CODES) as error:
            if os.environ.get("FLOORSHIFT_TRACEBACK"):
                raise
            note(_message(error, arguments), "red")
            if isinstance(error, PluginError) and error.__cause__:
                note("Set FLOORSHIFT_TRACEBACK=1 to see the whole traceback.")
            sys.exit(next(code for kind, code in _EXIT_CODES.items() if isinstance(error, kind)))
        except SystemExit as ending:
            if ending.code == _INTERRUPTED and listener.heard:
                sys.exit(_SIGNALLED + listener.heard)
            raise
        except KeyboardInterrupt:
            sys.exit(_SIGNALLED + (listener.heard or signal.SIGINT))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
            note(f"The answer cannot be printed: {error.strerror}. Make room, or send it elsewhere.", "red")
            sys.exit(2)


def _message(error: Exception, typed: Sequence[str]) -> str:
    from floorshift.cli.reading import with_answers
    from floorshift.files.reading.question import QuestionError

    return with_answers(error, typed) if isinstance(error, QuestionError) else str(error)


def _application(arguments: Sequence[str]) -> typer.Typer:
    """Only the command asked for is imported, unless all are to be listed."""
    application = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    application.callback(cls=_Group)(_options)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        module = importlib.import_module(f"floorshift.cli.{COMMANDS[name]}")
        application.command(name, cls=_Command)(getattr(module, name))
    return application


class _WithoutTypes:
    """Typer shows Python's types, such as <list[Path]>, beside arguments and beside --help."""

    def get_params(self, context: Any) -> Any:
        parameters = super().get_params(context)  # type: ignore[misc]
        for parameter in parameters:
            if isinstance(parameter, typer.core.TyperArgument) or "--help" in parameter.opts:
                vars(parameter)["display_type_rich"] = lambda ctx: None
        return parameters


class _Command(_WithoutTypes, typer.core.TyperCommand):
    pass


class _Group(_WithoutTypes, typer.core.TyperGroup):
    pass


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"floorshift {version()}")
        raise typer.Exit


def _options(
    version: Annotated[bool, flag("--version", None, "Print the version.", callback=_print_version)] = False,
) -> None:
    """Plan where each department of a plant stands in each period, and compare algorithms that do."""
