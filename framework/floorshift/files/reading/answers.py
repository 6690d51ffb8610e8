"""Keep the options that say how to read some files, so that next month's export needs no answers."""

import json
import re
from collections.abc import Collection, Mapping
from pathlib import PurePath
from typing import Any

from floorshift.files.reading.sheets import Source
from floorshift.layout import InputError

FORMAT = 1


def dumps(options: Mapping[str, Any], files: Collection[str] = ()) -> str:
    """The text of a file of answers. If they were given for just one of `files`, they serve under any name.

    Rows that are skipped or kept by their number are left out, since another export has other rows there.
    """
    homes = [f"{name}!" for file in files for name in (file, PurePath(file).name)] if len(files) == 1 else []
    saved = dict(options)
    for name in (name for name in saved if isinstance(saved[name], Mapping)):
        saved[name] = {
            next((key.removeprefix(home) for home in homes if key.startswith(home)), key): said
            for key, said in saved[name].items()
            if not (name == "rows" and said in ("skip", "keep") and re.fullmatch(r"(.*!)?\d+", key))
        }
    return json.dumps({"format": FORMAT, "answers": saved}, indent=2, ensure_ascii=False) + "\n"


def load(path: str, known: Collection[str]) -> dict[str, Any]:
    """The options in a file of answers, which must be among the `known` ones."""
    content = Source.open(path).json
    if not isinstance(content, dict) or not isinstance(content.get("answers"), dict):
        raise InputError(f"{path}: this is no file of answers. `floorshift read --save-answers` writes one.")
    if content.get("format") != FORMAT:
        raise InputError(f"{path}: these answers are in a newer format. Upgrade Floorshift.")
    for name in content["answers"].keys() - known:
        raise InputError(f'{path}: "{name}" is not an option. Remove it.')
    return dict(content["answers"])
