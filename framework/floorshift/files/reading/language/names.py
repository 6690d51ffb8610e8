"""When two spellings are one name, and when one is probably a slip for the other."""

import re
import unicodedata
from functools import lru_cache

from floorshift.files.reading.sheets import Cell, text_of

_PUNCTUATION = str.maketrans("‘’“”–—‑", "''\"\"---")  # noqa: RUF001
_TOTAL = re.compile(
    r"((grand|sub|row|column|col) ?)?(totals?|totaux|totale|sum|summe|gesamt|suma|somme|\u03c3)"
    r"( (in|out|from|to|of|for|per|all|flows?|loads?|trips|inflow|outflow|general|\d+)( .*)?)?"
    r"|(.* )?(sub ?total|total)"
)


@lru_cache(maxsize=2**16)
def key_of(cell: Cell) -> str:
    """What a name is known by, whatever its case and spacing. 7, "7.0" and "007" are one name."""
    text = " ".join(unicodedata.normalize("NFKC", text_of(cell)).translate(_PUNCTUATION).casefold().split())
    text = text.rstrip(".:") or text
    whole = re.fullmatch(r"0*(\d+)([.,]0{1,2})?", text)
    return whole[1] if whole else text


@lru_cache(maxsize=2**14)
def spelling_of(cell: Cell) -> str:
    """A name as it is shown."""
    text = " ".join(unicodedata.normalize("NFC", text_of(cell)).split())
    text = text.removesuffix(":") or text
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", text)


@lru_cache(maxsize=2**14)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: "Move_Cost (€)" is "move cost"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300])
    letters = (c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters)))


@lru_cache(maxsize=2**14)
def is_total(cell: Cell) -> bool:
    """Whether this labels a row or a column of totals."""
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(plain(cell)))


def are_alike(one: str, other: str) -> bool:
    """Whether two names differ by one slip of the hand, and not as "Line 1" and "Line 2" do."""
    first, second = plain(one), plain(other)
    if re.findall(r"\d+", first) != re.findall(r"\d+", second):
        return False
    if first.replace(" ", "") == second.replace(" ", ""):
        return bool(first)
    differing = [(a, b) for a, b in zip(first.split(), second.split(), strict=False) if a != b]
    if len(first.split()) != len(second.split()) or len(differing) != 1:
        return False
    short, long = sorted(differing[0], key=len)
    if len(long) < 5 or long.endswith(short) or (len(short) == len(long) and short[:-1] == long[:-1]):
        return False
    return bool(with_one_letter_less(short) & with_one_letter_less(long))


def with_one_letter_less(word: str) -> set[str]:
    """The word, and each form of it that lacks a letter. Words one slip apart share one of these."""
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}


def without_number(name: str) -> tuple[str, int]:
    """The two parts of "Lathe 2", "Lathe2" or "Lathe #02". A name that ends in no number has 0."""
    found = re.fullmatch(r"(.*[^\d\s#._-])[\s#._-]*(\d{1,4})", name[:300])
    return (found[1], int(found[2])) if found else (name, 0)
