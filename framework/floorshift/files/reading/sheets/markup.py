"""Stream through the XML inside a workbook."""

from collections.abc import Callable
from typing import IO, NoReturn
from xml.parsers import expat

Attributes = dict[str, str]


def walk(
    part: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back at each tag and each run of text. Tags keep their prefixes."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.EntityDeclHandler = _refuse_entity
    while chunk := part.read(2**20):
        parser.Parse(chunk)
    parser.Parse(b"", True)


def elements(part: IO[bytes], *tags: str) -> list[Attributes]:
    """The attributes of each element with one of these tags, without their prefixes."""
    found = []

    def start(tag: str, attributes: Attributes) -> None:
        if tag.rpartition(":")[2] in tags:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    walk(part, start)
    return found


def _refuse_entity(*_: object) -> NoReturn:
    raise ValueError("it declares XML entities, which no spreadsheet writes")
