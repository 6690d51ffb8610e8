"""Tell what the columns of a table about departments are, where their headings do not say enough."""

import re

import attrs

from floorshift.files.reading.finding import Form, Heading, Stated, Table
from floorshift.files.reading.language.kinds import Kind, kinds_in
from floorshift.files.reading.language.names import key_of, plain
from floorshift.files.reading.language.numerals import is_number, sides_in
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.recognising import unheaded
from floorshift.files.reading.sheets import text_of

_VAGUE = (Role.COST, Role.AMOUNT, Role.LOCATION)
_COUNT = re.compile(r"count|qty|quantity|number|units|pieces|anzahl|menge|quantite|cantidad")
_MOST_COPIES = 30


def with_fact_roles(table: Table) -> Table:
    """The list with the roles that its cells or its title give.

    Under the title "Move costs", a column headed "Cost" or "2027", or not at all, holds move costs.
    """
    headings = [heading.guess(_role_from_cells(table, heading)) for heading in table.headings]
    role = _fact_named(table)
    if role is not None and not any(heading.role is role for heading in headings):
        vague = [h for h in headings if h.role in _VAGUE or (h.period and not h.role)]
        unknown = (
            [h for h in headings if h.role is None and is_number(table.sheet.cell(table.rows[-1], h.column))]
            if table.rows
            else []
        )
        if (
            not vague
            and len(unknown) == 2
            and re.search("size|dimension|footprint", plain(" ".join(table.captions)))
        ):
            headings = [
                h.guess((Role.WIDTH, Role.LENGTH)[unknown.index(h)]) if h in unknown else h for h in headings
            ]
        chosen = vague or (unknown if len(unknown) == 1 else [])
        headings = [heading.guess(role) if heading in chosen else heading for heading in headings]
    return attrs.evolve(table, headings=headings)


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
