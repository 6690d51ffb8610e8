"""Work out how a text file is encoded."""

import codecs
import re

from floorshift.layout import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LIKELY = ["cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gb18030", "big5", "cp949"]
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1b]")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[a-z][^\x00-\x7fß-ÿœ’–—°²³€£\xa0][a-z]")
_ADVICE = "Save it as UTF-8, or name its encoding with --encoding (encoding= in Python)."


def decode(file: str, data: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """A file's text, and a note if its encoding had to be assumed."""
    notes: tuple[str, ...] = ()
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    try:
        text = data.decode(encoding or _unmarked_unicode(data))
    except LookupError:
        raise InputError(f'{file}: "{encoding}" is not an encoding. Try utf-8, cp1252 or cp1250.') from None
    except UnicodeError as error:
        if encoding:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{file}, line {line}: this is not {encoding} text. {_ADVICE}") from None
        _check_is_text(file, data[:4096].decode("latin-1"))
        encoding = _legacy(file, data)
        text = data.decode(encoding, errors="replace")
        notes = (f"Assumed that text which is not UTF-8 is {encoding} (--encoding).",)
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    _check_is_text(file, text[:4096])
    return text, notes


def _unmarked_unicode(data: bytes) -> str:
    start = data[:200]
    if start.count(0) > len(start) // 4:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return "utf-8"


def _legacy(file: str, data: bytes) -> str:
    # Detectors go astray on a few accents among many numbers, so Western text is tried first.
    sample = b" ".join(dict.fromkeys(w for w in re.split(rb"[\t\n\r,;]", data[: 2**20]) if not w.isascii()))
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    if match := from_bytes(sample, cp_isolation=_LIKELY).best():
        return match.encoding
    raise InputError(f"{file}: its encoding cannot be told. {_ADVICE}")


def _check_is_text(file: str, start: str) -> None:
    is_binary = len(_CONTROLS.findall(start)) > 4 + len(start) // 50
    if is_binary or re.match(r"\s*(%PDF|<(\?xml|!doctype|html|table))", start, re.IGNORECASE):
        raise InputError(
            f"{file}: this is not a workbook, a text table or JSON. Save its tables as xlsx or CSV."
        )
