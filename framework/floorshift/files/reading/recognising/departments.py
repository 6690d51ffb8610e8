"""Recognise a table about departments from its title, where its headings do not say enough."""

import attrs

from floorshift.files.reading.finding import Form, Heading, Table
from floorshift.files.reading.language.kinds import Kind, kinds_in
from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.language.roles import DEPARTMENT_FACTS, Role, role_of
from floorshift.files.reading.recognising import unheaded
from floorshift.files.reading.sheets import text_of

_VAGUE = (Role.COST, Role.AMOUNT, Role.LOCATION)


def with_roles_from_title(table: Table) -> Table:
    """Under the title "Move costs", a column headed "Cost" or "2027" holds move costs. So for each fact."""
    role = _fact_named(table)
    if role is None or any(heading.role is role for heading in table.headings):
        return table
    headings = [
        attrs.evolve(heading, role=role)
        if not heading.stated and (heading.role in _VAGUE or (heading.period and not heading.role))
        else heading
        for heading in table.headings
    ]
    return attrs.evolve(table, headings=headings)


def from_loose(table: Table) -> Table | None:
    """Loose cells as a list whose first column may hold departments, if a title or a heading suggests it."""
    role, width = _fact_named(table), table.right - table.left
    listed = unheaded.listed(table)
    top = [cell for _, cell in table.cells(table.top)]
    titled = any(Kind.DEPARTMENTS in kinds_in(caption) for caption in table.captions)
    headed = not any(map(is_number, top)) and any(heading.role for heading in listed.headings)
    if headed and (role or titled or any(heading.role in DEPARTMENT_FACTS for heading in listed.headings)):
        name = Heading(table.left, text_of(table.sheet.cell(table.top, table.left)), Role.NAME)
        rest = [heading for heading in listed.headings if heading.column > table.left]
        return with_roles_from_title(attrs.evolve(listed, headings=[name, *rest])) if listed.rows else None
    if (role and width == 2) or (titled and width == 1):
        roles = enumerate([Role.NAME, role][:width], table.left)
        return attrs.evolve(table, form=Form.LIST, headings=[Heading(at, str(r), r) for at, r in roles])
    return None


def without_facts(chart: Table) -> tuple[Table, Table | None]:
    """A chart less its columns about departments, and those columns as a list."""
    down = {key_of(chart.sheet.cell(row, chart.side)) for row in chart.rows}
    facts = [
        attrs.evolve(heading, role=role)
        for heading in chart.headings
        if key_of(heading.text) not in down
        and len(heading.text) > 1
        and (role := role_of(heading.text)) in DEPARTMENT_FACTS
    ]
    if not facts:
        return chart, None
    side = Heading(chart.side, "", Role.DEPARTMENT)
    taken = {heading.column for heading in facts}
    marked = [attrs.evolve(h, role=Role.SKIP) if h.column in taken else h for h in chart.headings]
    return attrs.evolve(chart, headings=marked), attrs.evolve(chart, form=Form.LIST, headings=[side, *facts])


def _fact_named(table: Table) -> Role | None:
    roles = (role_of(caption) for caption in table.captions if len(caption) > 1)
    return next((role for role in roles if role in DEPARTMENT_FACTS), None)
