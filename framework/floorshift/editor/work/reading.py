"""What the reader made of the files: a problem, or a question, or a refusal."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import attrs

from floorshift.files.reading import understand
from floorshift.files.reading.doubt import DoubtError, Keywords, Way, joined
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import OPTIONS, Options
from floorshift.files.reading.sheets import Source
from floorshift.layout import InputError, Plant

__all__ = ["SETTINGS", "Answer", "Inputs", "Keywords", "Reading", "addable", "check", "joined", "sources_of"]

Inputs = Sequence[Path | Source] | Plant
"""Files, or a problem that was made in Python."""

SETTINGS = {name: option for name, option in OPTIONS.items() if option.label}
"""The options of `read` that can be typed on the page."""


def check(options: Keywords) -> None:
    """Raise `InputError` unless these are sound options of `read`."""
    Options.checked(options)


def addable(flags: Keywords) -> Keywords:
    """Flags with their lists as mappings, which add up with the answers that are given on the page."""
    options = Options.checked(flags)
    return {name: getattr(options, name) if isinstance(one, list) else one for name, one in flags.items()}


def sources_of(files: Mapping[str, bytes]) -> list[Source]:
    """Files that were dropped, as the reader takes them."""
    return [Source(name, data) for name, data in files.items()]


class Answer(NamedTuple):
    """What the planner said of the files, and the options of `read` that say the same."""

    words: str
    options: Keywords


@attrs.frozen
class Reading:
    """There is a `problem` or else a `refusal`, from which `ways` may lead out."""

    notes: Notes
    problem: Plant | None = None
    refusal: str = ""
    ways: Sequence[Way] = ()

    @classmethod
    def of(cls, inputs: Inputs, options: Keywords) -> "Reading":
        """Read them with these options."""
        notes = Notes()
        try:
            return cls(notes, inputs if isinstance(inputs, Plant) else understand(inputs, options, notes))
        except DoubtError as doubt:
            return cls(notes, None, doubt.message, doubt.ways)
        except InputError as error:
            return cls(notes, None, str(error))
