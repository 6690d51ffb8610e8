"""When two spellings are one name, and when one is probably a slip, and how a route lists them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache

from floorshift.files.reading.sheets import Cell, text_of
from floorshift.files.reading.words import WORDS, pattern
from floorshift.layout.fields import suggestion

BLANK_MARKS = frozenset(["-", "--", "---", "–", "—", "−", ".", "x", "X", "×", "/", "\\", "*"])
"""What people put in a cell that has nothing to say."""
ARROWS = [r"[-=–]{0,3}>+|[→⇒➔➜»]", r"[;|\n]", "[,\uff0c、]", r"\s[-–—/]\s", "[-–—]", "/", r"\s"]
"""What may stand between the stops of a route. Names may hold the later ones, so the first in use is it."""

_PUNCTUATION = str.maketrans("‘’“”–—‑", "''\"\"---")  # noqa: RUF001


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
def speaks_of(topic: str, *texts: str) -> bool:
    """Whether any of the texts has one of the words of a topic."""
    return any(pattern(rf"\b({WORDS['topics'][topic]})\b").search(plain(text)) for text in texts)


def is_total(cell: Cell) -> bool:
    """Whether this labels a row or a column of totals."""
    return isinstance(cell, str) and speaks_of("total", cell)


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
    return bool(_with_one_letter_less(short) & _with_one_letter_less(long))


def alike_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The numbers of the names that `are_alike`, without comparing each with every other."""
    by_form, pairs = defaultdict[tuple[str, str], list[int]](list), set[tuple[int, int]]()
    for number, words in enumerate(map(plain, names)):
        digits = "".join(filter(str.isdigit, words))
        for form in _with_one_letter_less(words.replace(" ", "")[:60]):
            pairs.update((other, number) for other in by_form[digits, form][:20])
            by_form[digits, form].append(number)
    return [(one, other) for one, other in sorted(pairs) if are_alike(names[one], names[other])]


def guess(word: str, known: Collection[str]) -> str:
    """A sentence that offers the nearest known word, if any is near."""
    advice = suggestion(word, known)
    return advice if advice.startswith("Did") else ""


def _with_one_letter_less(word: str) -> set[str]:
    """The word, and each form of it that lacks a letter. Words one slip apart share one of these."""
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}


def without_number(name: str) -> tuple[str, int]:
    """The two parts of "Lathe 2", "Lathe2" or "Lathe #02". A name that ends in no number has 0."""
    found = re.fullmatch(r"(.*[^\d\s#._-])[\s#._-]*(\d{1,4})", name[:300])
    return (found[1], int(found[2])) if found else (name, 0)


def split_routes(texts: Collection[str], arrows: Sequence[str] = ARROWS) -> dict[str, list[str]]:
    """The stops of each route. One written another way is split where that finds a name that the rest use."""
    usual = next((arrow for arrow in arrows if any(re.search(arrow, text) for text in texts)), None)
    routes = {text: _stops(text, usual) for text in texts}
    known = {key_of(stop) for stops in routes.values() if stops[1:] for stop in stops}
    for text, stops in routes.items():
        if len(stops) == 1 and key_of(text) not in known:
            ways = (_stops(text, arrow) for arrow in arrows)
            routes[text] = next((way for way in ways if known.intersection(map(key_of, way))), stops)
    return routes


def _stops(text: str, arrow: str | None) -> list[str]:
    stops = map(str.strip, re.split(arrow, text) if arrow else [text])
    return [stop for stop in stops if stop and (stop not in BLANK_MARKS or stop.isalpha())]
