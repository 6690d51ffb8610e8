"""Make several departments of one that has a count: "Lathe 1" and "Lathe 2", which share its flows."""

import numpy as np

from floorshift.files.reading.building.departments import Facts
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.shape import check_fits
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.roles import Role


def settle_copies(draft: Draft, facts: Facts) -> None:
    """Put the copies in their department's place: in the roster, the flows and the facts."""
    if not facts[Role.COUNT]:
        return
    names, given = draft.departments.names, np.nan_to_num(facts.numbers(Role.COUNT), nan=1)
    for fact in facts[Role.COUNT]:
        count, *others = set(given[:, fact.department].tolist())
        if others or count < 1 or not count.is_integer():
            message = "a count is a whole number from 1 up, and the same in every period. Give one."
            fact.table.refuse(message, fact.row, fact.column)
    check_fits(facts[Role.COUNT][0].table, len(draft.periods), int(given[0].sum()))
    counts = given[0].astype(int)
    for fact in (fact for role in (Role.CURRENT, Role.FIXED, Role.X) for fact in facts[role]):
        if counts[fact.department] > 1 and (as_flag(fact.cell) is not False or fact in facts[Role.X]):
            message = f'there are several of "{names[fact.department]}", and one place. Give each a row.'
            fact.table.refuse(message, fact.row, fact.column)

    draft.copies = {
        name: [f"{name} {number}" for number in range(1, count + 1)]
        for name, count in zip(names, counts.tolist(), strict=True)
        if count > 1
    }
    for name, copies in draft.copies.items():
        for taken in (copy for copy in copies if draft.departments.find(copy) is not None):
            facts[Role.COUNT][0].table.refuse(
                f'a copy of "{name}" would be "{taken}", as another is. Rename one.'
            )
        draft.notes.assumed("Shared the flows equally among the copies of {}.", f"{name} ({len(copies)})")
    draft.departments = Roster(
        "department", [copy for name in names for copy in draft.copies.get(name, [name])]
    )
    draft.departments.closed = True

    original = np.repeat(np.arange(len(names)), counts)
    shares = np.outer(1 / counts[original], 1 / counts[original])
    # What a department sends to itself stays within each copy.
    shares = np.where(original[:, None] == original, np.diag(1 / counts[original]), shares)
    draft.keys["flows"] = draft.keys["flows"][:, original][:, :, original] * shares
    facts.renumber(original.tolist())
