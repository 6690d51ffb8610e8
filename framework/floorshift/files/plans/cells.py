"""Read one cell of a plan, as a number or as a name of the problem's."""

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence

import attrs

from floorshift.drawing.wording import as_text, plain
from floorshift.files.reading.sheets import Sheet, text_of
from floorshift.files.reading.sheets.sheet import tidy
from floorshift.layout import InputError, fields
from floorshift.layout.cells.grid import cell_name

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)


@attrs.frozen
class Spot:
    """A place on a sheet, which can say where it is when something is wrong with it."""

    sheet: Sheet
    row: int
    column: int

    @property
    def text(self) -> str:
        """The cell as it would be shown."""
        return text_of(self.sheet.cell(self.row, self.column))

    @property
    def name(self) -> str:
        """As in "B7"."""
        return cell_name(self.row, self.column)

    def number(self) -> float:
        """The number that must be here."""
        if isinstance(value := self.sheet.cell(self.row, self.column), float):
            return value
        if not _NUMBER.fullmatch(self.text):
            raise self.error(
                f'"{self.text}" is not a number.' if self.text else "this is blank. Give a number."
            )
        return float(self.text.replace(",", "."))

    def one_of(self, names: tuple[str, ...], kind: str) -> str:
        """The name that must be here."""
        return _names(kind, names)[self]

    def error(self, message: str) -> InputError:
        """An error that points here."""
        return InputError(f"{self.sheet.where(self.row, self.column)}: {message}")


class Names:
    """Finds the name that a cell stands for: as we wrote it, or else whatever its case and spacing."""

    def __init__(self, kind: str, names: Sequence[str]) -> None:
        self._kind, self._names = kind, names
        self._written, self._folded = self._by(plain, as_text), self._by(folded)

    def __contains__(self, cell: Spot) -> bool:
        return bool(self._matches(cell))

    def __getitem__(self, cell: Spot) -> str:
        match self._matches(cell):
            case [name]:
                return name
            case [] if not cell.text:
                raise cell.error(f"this is blank. Give a {self._kind}.")
            case []:
                advice = fields.suggestion(cell.text, self._names)
                raise cell.error(f'"{cell.text}" is not a {self._kind}. {advice}')
            case several:
                raise cell.error(f'"{cell.text}" could be any of {fields.listing(several)}. Type it exactly.')

    def _matches(self, cell: Spot) -> list[str]:
        return self._written.get(cell.text) or self._folded.get(folded(cell.text), [])

    def _by(self, *spellings: Callable[[str], str]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in self._names:
            for spelling in {text_of(tidy(spell(name))) for spell in spellings}:
                found.setdefault(spelling, []).append(name)
        return found


_names = functools.lru_cache(maxsize=8)(Names)


def folded(text: str) -> str:
    """Text whatever its case and spacing, and however its accents are composed."""
    return " ".join(unicodedata.normalize("NFKC", plain(text)).split()).casefold()
