"""What the reader made of the files: a problem, or a question, or a refusal."""

from collections.abc import Sequence
from pathlib import Path

import attrs

from floorshift.files.reading import understand
from floorshift.files.reading.doubt import DoubtError, Keywords, Way
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import OPTIONS
from floorshift.files.reading.sheets import Source
from floorshift.layout import InputError, Plant

Inputs = Sequence[Path | Source] | Plant
"""Files, or a problem that was made in Python."""

SETTINGS = {name: option for name, option in OPTIONS.items() if option.label}
"""The options of `read` that can be typed on the page."""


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
