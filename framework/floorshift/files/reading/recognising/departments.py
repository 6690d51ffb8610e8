"""Tell what the columns of a table about departments are, where their headings do not say enough."""

import re
from collections.abc import Mapping

import attrs
import numpy as np

from floorshift.files.reading.finding import Form, Heading, Stated, Table
from floorshift.files.reading.language.kinds import Kind, kinds_in
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number, sides_in
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.recognising import unheaded
from floorshift.files.reading.recognising.evidence import GLANCE, numbers_in
from floorshift.files.reading.sheets import text_of

_VAGUE = (Role.COST, Role.AMOUNT, Role.LOCATION)
_SIDES = (Role.WIDTH, Role.LENGTH)
_COUNT = re.compile(r"count|qty|quantity|number|anzahl|menge|quantite|cantidad")
_MOST_COPIES = 30


def with_fact_roles(table: Table) -> Table:
    """The list with the roles that its cells or its title give.

    Under the title "Move costs", a column headed "Cost" or "2027", or not at all, holds move costs.
    """
    table = _guessed(table, {heading: _role_from_cells(table, heading) for heading in table.headings})
    table = _guessed(table, _sides(table))
    role = _fact_named(table)
    if role is None or role in table.roles or (role is Role.AREA and Role.WIDTH in table.roles):
        return table
    vague = [h for h in table.headings if h.role in _VAGUE or (h.period and not h.role)]
    unknown = _unknown(table)
    return _guessed(table, dict.fromkeys(vague or (unknown if len(unknown) == 1 else []), role))


def _guessed(table: Table, roles: Mapping[Heading, Role | None]) -> Table:
    return attrs.evolve(table, headings=[heading.guess(roles.get(heading)) for heading in table.headings])


def _unknown(table: Table) -> list[Heading]:
    unnamed = (heading for heading in table.headings if heading.role is None and not heading.period)
    return [h for h in unnamed if any(map(is_number, table.sheet.column(table.rows[-2:], h.column)))]


def _sides(table: Table) -> dict[Heading, Role]:
    """A footprint has two sides: one that is known has the other beside it, and a third is a height."""
    unknown, sides = _unknown(table), [h for h in table.headings if h.role in _SIDES and not h.period]
    if len(sides) > 1:
        heights = [heading for heading in sides if re.search(r"\b(heights?|h)\b", plain(heading.text))]
        if len(sides) == 2 and Role.WIDTH not in table.roles and len(heights) == 1:
            return {heading: Role.WIDTH for heading in sides if heading not in heights}
        return dict.fromkeys(heights, Role.SKIP) if len(sides) == 3 else {}
    if sides:
        beside = [heading for heading in unknown if abs(heading.column - sides[0].column) == 1]
        is_due = len(beside) == 1 and Role.AREA not in table.roles
        return {beside[0]: _SIDES[sides[0].role is Role.WIDTH]} if is_due else {}
    if len(unknown) == 2 and re.search("size|dimension|footprint", plain(" ".join(table.captions))):
        return dict(zip(unknown, _SIDES, strict=True))
    for three in zip(unknown, unknown[1:], unknown[2:], strict=False):
        first, second, third = numbers_in(table.sheet, table.rows[:GLANCE], [h.column for h in three]).T
        # Hours times a rate multiply too, but are not of a size.
        if np.allclose(first * second, third, rtol=0.01) and 0.3 < np.median(first / (second + 1e-9)) < 3:
            return dict(zip(three, (*_SIDES, Role.SKIP), strict=True))
    return {}


def are_counts(table: Table, heading: Heading) -> bool:
    """Whether a column could say how many there are of each: small whole numbers, mostly with a 1."""
    keys = {key_of(cell) for cell in table.sheet.column(table.rows, heading.column) if is_number(cell)}
    is_named = plain(heading.text) == "count"
    return bool("1" in keys or is_named) and keys <= {str(count) for count in range(1, _MOST_COPIES + 1)}


def _role_from_cells(table: Table, heading: Heading) -> Role | None:
    cells = [cell for cell in table.sheet.column(table.rows[:100], heading.column) if cell is not None]
    if (heading.role is None or heading.guessed) and cells and all(map(sides_in, cells)):
        return Role.AREA
    # Numbers that all differ may only tell the departments apart.
    word = _COUNT.fullmatch(plain(heading.text))
    is_count = word and are_counts(table, heading) and (word[0] != "number" or len(set(cells)) < len(cells))
    return Role.COUNT if is_count else None


def from_loose(table: Table, stated: Stated) -> Table | None:
    """Loose cells as a list whose first column may hold departments, if a title or a heading suggests it."""
    role, width = _fact_named(table), table.right - table.left
    listed = unheaded.listed(table)
    top = [cell for _, cell in table.cells(table.top)]
    titled = any(Kind.DEPARTMENTS in kinds_in(caption) for caption in table.captions)
    headed = not any(map(is_number, top)) and listed.roles != {None}
    if headed and listed.rows and (role or titled or listed.roles & DEPARTMENT_FACTS):
        name = Heading(table.left, text_of(table.sheet.cell(table.top, table.left)), Role.NAME)
        headings = [name, *(heading for heading in listed.headings if heading.column > table.left)]
    elif (role and width == 2) or (titled and width == 1):
        listed = attrs.evolve(table, form=Form.LIST)
        headings = [Heading(at, "", one) for at, one in enumerate([Role.NAME, role][:width], table.left)]
    else:
        return None
    return with_fact_roles(attrs.evolve(listed, headings=[stated.heading(listed, h) for h in headings]))


def _fact_named(table: Table) -> Role | None:
    roles = (role_of(caption) for caption in table.captions if len(caption) > 1)
    return next((role for role in roles if role in DEPARTMENT_FACTS), None)
