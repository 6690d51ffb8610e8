"""Hand over what a search found, so that it is not lost whatever has become of its files and its terminal."""

import contextlib
import errno
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import floorshift
from floorshift.cli.answers import Found
from floorshift.cli.console import note
from floorshift.curve import Tradeoff
from floorshift.engine.plugins.part import plain
from floorshift.files import definitions
from floorshift.files.writing.atomic import DivertedError, write_spare
from floorshift.system.json_text import json_text

_SPARE = "floorshift-result.json"


def check_destinations(out: Sequence[Path], read: list[Any], checkpoint: Path | None = None) -> None:
    """Refuse before the search a file that could not be written, or that would replace one that is read."""
    if out or checkpoint:
        from floorshift.files.writing.checks import check_destination, check_outputs

        inputs = [Path(definitions.split(file)[0]) for file in read if file]
        if checkpoint:
            check_destination(checkpoint, inputs)
        check_outputs([*out], [*inputs, *filter(None, [checkpoint])])


def deliver(found: Found | Tradeoff, out: Sequence[Path], show: Callable[[], None], **writing: Any) -> None:
    """Write the files, and `show` the answer. The files come first, since a closed pipe ends the command."""
    unwritten: BaseException | None = None
    try:
        if out:
            floorshift.write(found, *out, **writing)
    except (Exception, KeyboardInterrupt) as error:
        unwritten = error
        if not isinstance(error, DivertedError | KeyboardInterrupt):
            _rescue(found)
    try:
        show()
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


def _rescue(found: Found | Tradeoff) -> None:
    with contextlib.suppress(OSError):
        places = [Path(_SPARE), Path(tempfile.gettempdir(), _SPARE)]
        if spare := write_spare(places, json_text(plain(found.as_dict())).encode()):
            use = "" if isinstance(found, Tradeoff) else ", which --start can take up"
            note(f"The result is kept in {spare}{use}.")
