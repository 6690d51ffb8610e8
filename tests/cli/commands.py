"""Run a command in this process."""

import pytest

from floorshift.cli import main


def command(capsys, *arguments):
    """The exit code, the output and the notes of a command."""
    with pytest.raises(SystemExit) as exit_:
        main([str(argument) for argument in arguments])
    return exit_.value.code, *capsys.readouterr()
