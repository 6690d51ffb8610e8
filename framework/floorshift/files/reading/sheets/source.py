"""A file's bytes, and the text or JSON in them. Its content tells its kind, since names often lie."""

import json
import os
import re
from collections import Counter
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from floorshift.files.reading.limits import MAX_DEPTH, MAX_FILE_BYTES
from floorshift.files.reading.sheets.encoding import decode
from floorshift.layout import InputError
from floorshift.layout.fields import suggestion

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".json")
"""Those of the files that are read from a folder."""
ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


class Source:
    """A file that has been read into memory. `name` is what messages call it."""

    def __init__(self, name: str, data: bytes, encoding: str | None = None) -> None:
        self.name, self.data, self._encoding = name, data, encoding
        self.notes: tuple[str, ...] = ()

    @classmethod
    def open(cls, path: str | os.PathLike[str], encoding: str | None = None) -> "Source":
        """Read a file that is within the limit on size."""
        name = os.fspath(path)
        try:
            with Path(path).open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                # A pipe reports no size, so it is read up to the limit.
                data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
        except FileNotFoundError:
            raise InputError(f"{name}: there is no such file. {_nearest_file(Path(path))}") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"{name}: this cannot be opened ({reason}). Check the path.") from None
        if max(size, len(data)) > MAX_FILE_BYTES:
            raise InputError(
                f"{name}: the file is past the limit of {MAX_FILE_BYTES // 10**6} MB. "
                "Add up repeated rows, or split it into several files."
            )
        return cls(name, data, encoding)

    @property
    def stem(self) -> str:
        """The file's name without its folder and suffix, fit to name a problem."""
        return Path(self.name).stem.encode(errors="replace").decode().strip()

    @property
    def is_workbook(self) -> bool:
        """Whether this is a container of the kind that xlsx, ods and xls use."""
        return self.data.startswith((ZIP, COMPOUND))

    @property
    def is_json(self) -> bool:
        """Whether this is meant to be JSON."""
        if self.is_workbook:
            return False
        return self.name.lower().endswith((".json", ".jsonl")) or bool(_JSON_START.match(self.text))

    @cached_property
    def text(self) -> str:
        """The file as text."""
        text, self.notes = decode(self.name, self.data, self._encoding)
        if not text or text.isspace():
            raise InputError(f"{self.name}: the file is empty. Save it again, or leave it out.")
        return text

    @cached_property
    def json(self) -> Any:
        """The file as strict JSON. A value on each line (JSON Lines) is read as a list of them."""
        text = self.text
        if _depth(text) > MAX_DEPTH:
            self._refuse(f"the JSON nests deeper than the limit of {MAX_DEPTH} levels. Flatten it.")
        decoder = json.JSONDecoder(object_pairs_hook=self._object, parse_constant=self._constant)
        try:
            try:
                return decoder.decode(text)
            except json.JSONDecodeError as error:
                lines = [line.strip() for line in text.split("\n") if line.strip()]
                if error.msg != "Extra data" or any(line[0] + line[-1] != "{}" for line in lines):
                    raise
                return decoder.decode("[" + ",\n".join(lines) + "]")
        except json.JSONDecodeError as error:
            raise InputError(
                f"{self.name}, line {error.lineno}, column {error.colno}: this is not valid JSON "
                f"({error.msg}). Mend it there."
            ) from None
        except InputError:
            raise
        except ValueError:
            self._refuse("a number has thousands of digits. Use a larger unit.")

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            self._refuse(f"the key {key!a} comes twice in one object. Keep one.".replace("'", '"'))
        return found

    def _constant(self, word: str) -> NoReturn:
        self._refuse(f"{word} is not a number that JSON allows. Give a finite number.")

    def _refuse(self, message: str) -> NoReturn:
        raise InputError(f"{self.name}: {message}") from None


def _depth(text: str) -> int:
    """How deeply brackets nest outside strings, found without the recursion that parsing would need."""
    bare = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(bare.translate(None, _NOT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    return int(np.cumsum(opens.astype(np.int8) * 2 - 1, dtype=np.int32).max(initial=0))


def _nearest_file(path: Path) -> str:
    try:
        advice = suggestion(path.name, [other.name for other in path.parent.iterdir()])
    except OSError:
        advice = ""
    return advice if advice.startswith("Did") else "Check the path."
