"""Work out how a text file is encoded, or ask."""

import codecs
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice

from floorshift.files.reading.doubt import DoubtError, Way
from floorshift.files.reading.sheets.text import guessing
from floorshift.layout import InputError
from floorshift.layout.fields import excerpt

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1b]")
_BEYOND_ASCII = re.compile(rb"[\x80-\xff]")
_ADVICE = "Save it as UTF-8, or name its encoding with --encoding (encoding= in Python)."
_MOST_WAYS = 4


def decode(
    file: str, data: bytes, stated: str | None, fellows: Sequence[bytes] = ()
) -> tuple[str, tuple[str, ...]]:
    """A file's text, and a note if its encoding had to be assumed. `fellows` are the files given with it."""
    notes: tuple[str, ...] = ()
    encoding = _marked(data)
    # An option that one file needs must not garble another.
    if not encoding and not (
        stated and any(map(_is_legacy, fellows)) and _is_utf8(data) and 0 not in data[:200]
    ):
        encoding = stated
    encoding = encoding or _wide(data)
    if not encoding and _is_legacy(data):
        _check_is_text(file, data[:4096].decode("latin-1"))
        guess = _guessed(file, data, [fellow for fellow in fellows if _is_legacy(fellow)])
        encoding = guess.page.name
        notes = (
            f"Assumed that text which is not UTF-8 is {encoding}, with {_shown(guess.text, 2)} (--encoding).",
        )
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        line = _bad_line(data, encoding or "utf-8")
        raise InputError(f"{file}, line {line}: this is not {encoding} text. {_ADVICE}") from None
    except (LookupError, ValueError):
        raise InputError(f'{file}: "{encoding}" is not an encoding. Try utf-8, cp1252 or cp1250.') from None
    if not encoding:
        _check_is_not_chinese(file, data)
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    _check_is_text(file, text[:4096])
    return text, notes


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, by the zeros that it has beside each digit and separator."""
    start = data[:400].rstrip(b"\0")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if even + odd <= len(start) // 8:
        return None
    if min(even, odd) > len(start) // 6:
        return "utf-32-le" if start[0] else "utf-32-be"
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_legacy(data: bytes) -> bool:
    return not (_marked(data) or _wide(data) or _is_utf8(data))


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    try:
        for _ in codecs.iterdecode((data[at : at + 2**20] for at in range(0, len(data), 2**20)), "utf-8"):
            pass
    except UnicodeError:
        return False
    return True


def _bad_line(data: bytes, encoding: str) -> int:
    try:
        data.decode(encoding)
    except UnicodeError as error:
        return data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    return 1


def _guessed(file: str, data: bytes, fellows: Sequence[bytes]) -> guessing.Guess:
    """Files that are given together most often share an encoding, and must spell their names alike."""
    own = _telling_cells(data)
    pooled = [*dict.fromkeys(cell for other in [data, *fellows] for cell in _telling_cells(other))]
    for cells in [pooled, own] if pooled != own else [own]:
        found = guessing.guesses(b"\n".join(cells))
        if found and found[0].is_legible:
            break
    if not found:
        raise InputError(f"{file}: its encoding cannot be told. {_ADVICE}")
    foreign = [cell for cell in own if _is_utf8(cell) and not found[0].suits(cell)]
    if not foreign and guessing.is_clear(found):
        return found[0]
    if foreign:
        good = data.count(b"\n", 0, data.find(foreign[0])) + 1
        doubt = (
            f"{file}, line {_bad_line(data, 'utf-8')}: this is not UTF-8, though line {good} seems to be. "
            "Type the names on one of them again."
        )
    else:
        doubt = f"{file}: this is not UTF-8, and its names could be spelt in several ways. {_ADVICE}"
    likely = [guess for guess in found if guess.is_legible or not found[0].is_legible]
    raise DoubtError(doubt, *(_way(g.text, g.page.name, g.page.whose) for g in likely[:_MOST_WAYS]))


def _telling_cells(data: bytes) -> list[bytes]:
    """The first few different cells that are not ASCII, however far down they are."""

    def cells() -> Iterator[bytes]:
        at = 0
        for _ in range(8):
            if not (found := _BEYOND_ASCII.search(data, at)):
                return
            start = max(data.rfind(b"\n", at, found.start()) + 1, found.start() - 200, at)
            at = data.rfind(b"\n", found.start(), found.start() + 2**16) + 1 or found.start() + 2**16
            yield from (cell.strip() for cell in re.split(rb'[\t\n\r,;"]', data[start:at]))

    telling = dict.fromkeys(cell for cell in cells() if not cell.isascii())
    return [*islice((cell for cell in telling if len(cell) < 100), 100)] or [*telling][:1]


def _check_is_not_chinese(file: str, data: bytes) -> None:
    """One Chinese character in five is valid UTF-8 by chance, for a letter of any of a dozen scripts."""
    if data.isascii() or re.search(rb"[\x80-\xa0\xd8-\xff]|[a-z][\xc2-\xd7]", data):
        return
    cells = b"\n".join(_telling_cells(data))
    text, chinese = cells.decode(errors="replace"), cells.decode("gb18030", "replace")
    runs = re.findall("[^\x00-\x7f]+", text)
    if any(len({unicodedata.name(letter, "?").split()[0] for letter in run}) > 1 for run in runs) and any(
        letter > "\u024f" for letter in text
    ):
        raise DoubtError(
            f"{file}: its names make no sense as UTF-8. {_ADVICE}",
            _way(chinese, "gb18030", "Simplified Chinese"),
            _way(text, "utf-8", "Unicode"),
        )


def _way(text: str, encoding: str, whose: str) -> Way:
    return Way(f"it has {_shown(text, 4)} ({whose})", {"encoding": encoding})


def _shown(text: str, most: int) -> str:
    cells = (
        "".join(c if c.isprintable() else "?" for c in excerpt(cell, 30)) for cell in text.split("\n")[:most]
    )
    return ", ".join(f'"{cell}"' for cell in cells)


def _check_is_text(file: str, start: str) -> None:
    is_binary = len(_CONTROLS.findall(start)) > 4 + len(start) // 50
    if is_binary or re.match(r"\s*(%PDF|<(\?xml|!doctype|html|table))", start, re.IGNORECASE):
        raise InputError(
            f"{file}: this is not a workbook, a text table or JSON. Save its tables as xlsx or CSV."
        )
