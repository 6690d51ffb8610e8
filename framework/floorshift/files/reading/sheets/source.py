"""A file's bytes, and the text or JSON in them. Its content tells its kind, since names often lie."""

import os
import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from floorshift.files.reading.limits import MAX_FILE_BYTES
from floorshift.files.reading.sheets import strict_json
from floorshift.files.reading.sheets.text import decode, words_beyond_ascii
from floorshift.layout import InputError
from floorshift.layout.fields import excerpt, suggestion

if TYPE_CHECKING:
    from floorshift.files.dxf.figures import Model

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*(?!\[\s*[\d.]+ +\d)[\[{\]])')


class Source:
    """A file that has been read into memory. `name` is what messages call it."""

    def __init__(self, name: str, data: bytes, encoding: str | None = None) -> None:
        self.name, self.data, self._encoding = name, data, encoding
        self.guessed: str | None = None
        """The encoding of `text`, once that is made, if it is a guess."""
        self.is_alone = True
        """Among several files, an encoding that is stated for one must not garble those in Unicode."""

    @classmethod
    def open(cls, path: str | os.PathLike[str], encoding: str | None = None) -> "Source":
        """Read a file that is within the limit on size."""
        name = os.fspath(path)
        try:
            with Path(path).open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                # A pipe reports no size, so it is read up to the limit.
                data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            # Windows calls a name with wildcards invalid, and not missing.
            if re.search("[*?]", Path(name).name) and not os.path.lexists(name):
                raise InputError(f"{name}: no file has a name like this. Check the path.") from None
            if isinstance(error, FileNotFoundError):
                raise InputError(f"{name}: there is no such file. {_nearest_file(Path(path))}") from None
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"{name}: this cannot be opened ({reason}). Check the path.") from None
        if max(size, len(data)) > MAX_FILE_BYTES:
            raise InputError(
                f"{name}: the file is past the limit of {MAX_FILE_BYTES // 10**6} MB. "
                "Add up repeated rows, or split it into several files."
            )
        return cls(name, data, encoding)

    def recoded(self, encoding: str | None) -> "Source":
        """The same bytes, to be read afresh in this encoding. A pipe can be opened only once."""
        source = Source(self.name, self.data, encoding)
        source.is_alone = self.is_alone
        return source

    @property
    def stem(self) -> str:
        """The file's name without its folder and suffix, fit to name a problem."""
        return Path(self.name).stem.encode(errors="replace").decode().strip()

    @property
    def is_workbook(self) -> bool:
        """Whether this is a container of the kind that xlsx, ods and xls use."""
        return self.data.startswith((ZIP, COMPOUND))

    @property
    def is_drawing(self) -> bool:
        """Whether this is meant to be a CAD drawing."""
        return self.name.lower().endswith((".dxf", ".dwg"))

    @cached_property
    def model(self) -> "Model":
        """What the drawing shows."""
        from floorshift.files.dxf.figures import Model

        try:
            return Model(self.data)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    @property
    def is_json(self) -> bool:
        """Whether this is meant to be JSON."""
        if self.is_workbook or self.is_drawing:
            return False
        return self.name.lower().endswith((".json", ".jsonl")) or bool(_JSON_START.match(self.text))

    @cached_property
    def text(self) -> str:
        """The file as text."""
        text, self.guessed = decode(self.name, self.data, self._encoding, keep_unicode=not self.is_alone)
        if not text or text.isspace():
            raise InputError(f"{self.name}: the file is empty. Save it again, or leave it out.")
        return text

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be assumed to make `text`."""
        if not self.guessed:
            return ()
        word = excerpt(next(words_beyond_ascii(self.text)), 40)
        return (f'Assumed that text which is not UTF-8 is {self.guessed}, with "{word}" (--encoding).',)

    @cached_property
    def json(self) -> Any:
        """The file as strict JSON."""
        return strict_json.parse(self.name, self.text)


def _nearest_file(path: Path) -> str:
    try:
        advice = suggestion(path.name, [other.name for other in path.parent.iterdir()])
    except OSError:
        advice = ""
    return advice if advice.startswith("Did") else "Check the path."
