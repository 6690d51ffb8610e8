"""Turn a file's bytes into text, or say what it is instead. chardet tells both its encoding and its kind."""

import re
from collections.abc import Iterator

from floorshift.layout import InputError

_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "gb18030", "big5hkscs", "cp850", "cp852", "cp866", "mac-roman", "iso8859-2"),
)
"""Those in which spreadsheets and exports are saved. A few short names would fit many a rarer one."""

_KINDS = {
    "image/": "a picture",
    "audio/": "a sound recording",
    "video/": "a video",
    "pdf": "a PDF document",
    "wordprocessing|opendocument.text": "a word processor's document",
    "presentation": "a presentation",
    "sqlite": "an SQLite database",
    "parquet|arrow": "a Parquet or Arrow file",
    "zip|compressed|rar$|tar$|xz|zstd": "a compressed archive",
}
"""What to call a file that is not text, by a part of its media type."""
_MARKED_UP = {
    r"(<[?!][^>]*>\s*)*<svg": "a picture",
    r"(<[?!][^>]*>\s*)*<(html|table|meta)|<!doctype html": "a web page",
    r"<\?xml": "an XML file",
    r"\{\\rtf": "a word processor's document",
    r"0\s+SECTION\s+2\s": "a CAD drawing",
}
"""What to call text that is no table, by how it starts."""
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")


def decode(file: str, data: bytes, stated: str | None, keep_unicode: bool) -> tuple[str, str | None]:
    """A file's text, and its encoding if that is a guess.

    The `stated` encoding overrules the one that is found, unless that is Unicode and `keep_unicode` is set.
    """
    found, media_type = _detect(data)
    is_unicode = found.startswith("utf")
    encoding = stated if stated and not (is_unicode and keep_unicode) else found
    if not encoding or (not found and _kind(media_type)):
        raise not_a_table(file, data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")  # DOS ends a file with Ctrl-Z.
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{file}, line {line}: this is not {encoding} text. "
            "Save it as UTF-8, or name its encoding with --encoding (encoding= in Python)."
        ) from None
    except (LookupError, ValueError):
        raise InputError(f'{file}: "{encoding}" is not an encoding. Try utf-8, cp1252 or cp1250.') from None
    for start, kind in _MARKED_UP.items():
        if re.match(rf"\s*({start})", text, re.IGNORECASE):
            raise _refusal(file, kind)
    return text, None if stated or is_unicode or text.isascii() else encoding


def words_beyond_ascii(text: str) -> Iterator[str]:
    """Each word that depends on the encoding, once."""
    seen = set()
    for found in _WORD.finditer(text):
        if not (word := found[0]).isascii() and word not in seen:
            seen.add(word)
            yield word


def not_a_table(file: str, data: bytes) -> InputError:
    """The refusal of a file that is neither text nor a workbook."""
    _, media_type = _detect(data)
    if kind := _kind(media_type):
        return _refusal(file, kind)
    return InputError(
        f"{file}: this is a binary file, or text with control codes in it. Give an xlsx or a CSV file or, "
        "if it is text, name its encoding with --encoding (encoding= in Python)."
    )


def _detect(data: bytes) -> tuple[str, str]:
    """The encoding, which is empty unless this is text, and the media type."""
    import chardet

    # The only accent may be in the last row, so the whole file counts.
    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS, compat_names=False)
    return found["encoding"] or "", found["mime_type"] or ""


def _kind(media_type: str) -> str | None:
    return next((kind for part, kind in _KINDS.items() if re.search(part, media_type)), None)


def _refusal(file: str, kind: str) -> InputError:
    return InputError(
        f"{file}: this is {kind}, and not a table that can be read. Give an xlsx or a CSV file."
    )
