"""The words that the reader knows, which words.toml lists."""

import re
import tomllib
from functools import cache
from pathlib import Path

WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_PARTS = {name.replace(" ", "_"): words for name, words in (WORDS["roles"] | WORDS["units"]).items()}
_PARTS |= WORDS["fragments"]


@cache
def pattern(words: str) -> re.Pattern[str]:
    """Some words as a regular expression, with each <fragment> in its place."""
    while re.search(r"<\w+>", words):
        words = re.sub(r"<(\w+)>", lambda found: f"(?:{_PARTS[found[1]]})", words)
    return re.compile(words)


def is_typed(mark: str, cell: object) -> bool:
    """Whether a cell is text that is such a mark, and nothing else."""
    return isinstance(cell, str) and bool(pattern(WORDS["typed"][mark]).fullmatch(cell[:300]))


def first_match(section: str, text: str, form: str = "{}") -> str | None:
    """The first entry of a section whose words, when they are set in this `form`, are found in a text."""
    entries = WORDS[section].items()
    return next((name for name, words in entries if pattern(form.format(words)).search(text)), None)
