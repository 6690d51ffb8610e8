"""A file's bytes, and the text or JSON in them. Its content tells its kind, since names often lie."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs
import jiter

from floorshift.files.reading.limits import MAX_FILE_BYTES
from floorshift.files.reading.sheets.sheet import Allowance
from floorshift.files.reading.words import WORDS, first_match
from floorshift.layout import InputError
from floorshift.layout.fields import excerpt, suggestion
from floorshift.layout.limits import MAX_CELLS as MAX_FLOWS

if TYPE_CHECKING:
    from floorshift.files.dxf.figures import Model

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_JSON_START = re.compile(r'\s*(\{\s*["}]|\[\s*(?!\[\s*[\d.]+ +\d)[\[{\]])')
_NAME_ENCODING = "name its encoding with --encoding (encoding= in Python)"


@attrs.define(eq=False, slots=False)
class Source:
    """A file that has been read into memory, or some DataFrames. `name` is what messages call it."""

    name: str
    data: bytes = attrs.field(repr=False)
    encoding: str | None = None
    """One that is stated. Unless the file `is_alone`, it may be meant for another, and Unicode stays so."""
    is_alone: bool = True
    frames: Mapping[str, Any] = attrs.Factory(dict)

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
            raise InputError(f"{name}: {_why_unopened(Path(path), error)}") from None
        if max(size, len(data)) > MAX_FILE_BYTES:
            limit = f"the file is past the limit of {MAX_FILE_BYTES // 10**6} MB"
            raise InputError(f"{name}: {limit}. Add up repeated rows, or split it into several files.")
        return cls(name, data, encoding)

    @property
    def stem(self) -> str:
        """The file's name without its folder and suffix, fit to name a problem."""
        return Path(self.name).stem.encode(errors="replace").decode().strip()

    @property
    def is_drawing(self) -> bool:
        """Whether this is meant to be a CAD drawing."""
        return self.name.lower().endswith((".dxf", ".dwg"))

    @property
    def is_text(self) -> bool:
        """Whether this is no drawing, no frames, and no container of the kind that workbooks use."""
        return not (self.is_drawing or self.frames or self.data.startswith((ZIP, COMPOUND)))

    @property
    def is_json(self) -> bool:
        """Whether this is meant to be JSON."""
        is_named_so = self.name.lower().endswith((".json", ".jsonl"))
        return self.is_text and (is_named_so or bool(_JSON_START.match(self.text)))

    @cached_property
    def model(self) -> "Model":
        """What the drawing shows."""
        from floorshift.files.dxf.figures import Model

        try:
            return Model(self.data)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    @cached_property
    def _detected(self) -> tuple[str, str | None]:
        """The encoding, if this is text, and otherwise what it is instead, if that is known."""
        import chardet

        # The only accent may be in the last row, so the whole file counts.
        size, usual = len(self.data) + 1, WORDS["files"]["encodings"]
        found = chardet.detect(self.data, max_bytes=size, include_encodings=usual, compat_names=False)
        return found["encoding"] or "", first_match("media", found["mime_type"] or "")

    @cached_property
    def text(self) -> str:
        """The file as text."""
        found, kind = self._detected
        encoding = found if found.startswith("utf") and not self.is_alone else self.encoding or found
        if not encoding or (kind and not found):
            raise self.refusal()
        try:
            text = self.data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")  # DOS ends with Ctrl-Z.
        except UnicodeError as error:
            line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            advice = f"Save it as UTF-8, or {_NAME_ENCODING}."
            raise InputError(f"{self.name}, line {line}: this is not {encoding} text. {advice}") from None
        except (LookupError, ValueError):
            raise InputError(f'{self.name}: "{encoding}" is not an encoding. Try utf-8 or cp1252.') from None
        if kind := first_match("markup", text[:1000].lstrip().lower()):
            raise self.refusal(kind)
        if not text or text.isspace():
            raise InputError(f"{self.name}: the file is empty. Save it again, or leave it out.")
        return text

    @property
    def guessed(self) -> str:
        """The encoding of `text`, if it is a guess."""
        is_sure = self.encoding or self._detected[0].startswith("utf") or self.text.isascii()
        return "" if is_sure else self._detected[0]

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be assumed to make `text`."""
        word = self.guessed and excerpt(next(_accented(self.text)))
        note = f'Assumed that text which is not UTF-8 is {self.guessed}, with "{word}" (--encoding).'
        return (note,) if word else ()

    def refusal(self, kind: str | None = None) -> InputError:
        """That of a file which is neither a table in text nor a workbook."""
        if kind := kind or self._detected[1]:
            return InputError(f"{self.name}: this is {kind}, and no table. Give an xlsx or a CSV file.")
        advice = f"Give an xlsx or a CSV file or, if it is text, {_NAME_ENCODING}."
        return InputError(f"{self.name}: this is a binary file, or text with control codes in it. {advice}")

    @cached_property
    def json(self) -> Any:
        """The file as JSON with no repeated key and no NaN. An object on each line is a list of them."""
        text, allowance = self.text, Allowance(self.name)
        if re.search(r'"flows"\s*:\s*\[\s*\[', text):
            allowance.cells += MAX_FLOWS  # A problem may have more flows than a table may have cells.
        allowance.spend("", cells=text.count(","), rows=text.count("[") + text.count("{"))
        if not re.match(r"\s*\{.*\}\s*[\r\n]\{", text):
            return self._parsed(text.encode())
        return [self._parsed(line, at) for at, line in enumerate(text.encode().splitlines()) if line.strip()]

    def _parsed(self, data: bytes, lines_above: int = 0) -> Any:
        try:
            return jiter.from_json(data, allow_inf_nan=False, catch_duplicate_keys=True)
        except ValueError as error:
            [(cause, line, column)] = re.findall(r"(?s)(.*) at line (\d+) column (\d+)", str(error))
        faulty, at = data.split(b"\n", int(line))[int(line) - 1], max(int(column) - 1, 0)
        before, after = (part.decode(errors="replace") for part in (faulty[:at], faulty[at : at + 20]))
        place = f"{self.name}, line {lines_above + int(line)}, column {len(before) + 1}"
        raise InputError(f"{place}: this is not valid JSON ({first_match('json', after) or cause}). Mend it.")


def check_spelt_alike(texts: Sequence[Source]) -> None:
    """A name that came in two encodings, or was guessed in two ways, would be two departments."""
    spellings: dict[bytes, str] = {}
    for source, word in ((one, word) for one in texts if one.guessed for word in _accented(one.text)):
        for saved in (word.encode(source.guessed, "replace"), word.encode("utf-8")):
            if (other := spellings.setdefault(saved, word)) != word:
                fault = f'"{excerpt(word)}" and "{excerpt(other)}" seem to be one name in two encodings'
                raise InputError(f"{source.name}: {fault}. Save all the text as UTF-8, or {_NAME_ENCODING}.")


def _accented(text: str) -> Iterator[str]:
    words = dict.fromkeys(re.findall(r"[A-Za-z\x80-\U0010ffff]+", text))
    return (word for word in words if not word.isascii())


def _why_unopened(path: Path, error: Exception) -> str:
    if re.search("[*?]", path.name) and not os.path.lexists(path):  # Windows calls such a name invalid.
        return "no file has a name like this. Check the path."
    if not isinstance(error, FileNotFoundError):
        return f"this cannot be opened ({getattr(error, 'strerror', None) or error}). Check the path."
    advice = suggestion(path.name, [other.name for other in path.parent.glob("*")])
    return f"there is no such file. {advice if advice.startswith('Did') else 'Check the path.'}"
