"""Hand over what a search found, so that it is not lost whatever has become of its files and its terminal."""

import contextlib
import errno
import json
import tempfile
from pathlib import Path

import floorshift
from floorshift.cli.answers import Found, show_answer
from floorshift.cli.console import note
from floorshift.engine.plugins.part import plain
from floorshift.files.writing.atomic import DivertedError, write_spare

_SPARE = "floorshift-result.json"


def deliver(found: Found, out: list[Path], command: str, algorithm: str, as_json: bool) -> None:
    """Write the files, and print the answer. The files come first, since a closed pipe ends the command."""
    unwritten: BaseException | None = None
    try:
        if out:
            floorshift.write(found, *out, command=command)
    except (Exception, KeyboardInterrupt) as error:
        unwritten = error
        if not isinstance(error, DivertedError | KeyboardInterrupt):
            _rescue(found)
    try:
        show_answer(found, algorithm, as_json)
    except (OSError, SystemExit) as error:  # A closed pipe raises SystemExit.
        hung_up = isinstance(error, OSError) and error.errno == errno.EIO
        if hung_up and not out:
            _rescue(found)
        if not (unwritten or hung_up):
            raise
    if unwritten:
        raise unwritten
    if out:
        note(f"Wrote {', '.join(map(str, out))}.")


def _rescue(found: Found) -> None:
    with contextlib.suppress(OSError):
        places = [Path(_SPARE), Path(tempfile.gettempdir(), _SPARE)]
        if spare := write_spare(places, json.dumps(plain(found.as_dict())).encode()):
            note(f"The result is kept in {spare}, which --start can take up.")
