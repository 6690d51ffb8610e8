"""Make several departments of one that has copies: "Lathe 1" and "Lathe 2", which share its flows."""

from itertools import count, takewhile

import numpy as np

from floorshift.files.reading.building.departments.facts import Facts
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.tables.shape import check_fits
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.roles import Role


def settle_copies(draft: Draft, facts: Facts, with_flows: int) -> None:
    """Put the copies in their department's place. Only the first so many departments are in the flows."""
    names = draft.departments.names
    listed = _listed(draft, facts, with_flows)
    draft.copies = {names[at]: [names[copy] for copy in copies] for at, copies in listed.items()}
    draft.copies |= _counted(draft, facts)
    apart = {copy for copies in listed.values() for copy in copies}
    if idle := [name for at, name in enumerate(names) if at >= with_flows and at not in apart]:
        draft.notes.assumed("Kept room for {}, though no flows are given.", *idle)
    if not draft.copies:
        return
    for name, copies in draft.copies.items():
        draft.notes.assumed("Shared the flows equally among the copies of {}.", f"{name} ({len(copies)})")
    groups = {at: draft.copies.get(name, [name]) for at, name in enumerate(names) if at not in apart}
    draft.departments = Roster("department", [copy for group in groups.values() for copy in group])
    draft.departments.closed = True
    facts.renumber([one for at, group in groups.items() for one in listed.get(at, [at] * len(group))])

    original, share = zip(*((at, 1 / len(group)) for at, group in groups.items() for _ in group), strict=True)
    # What a department sends to itself stays within each copy.
    shares = np.where(np.equal.outer(original, original), np.diag(share), np.outer(share, share))
    flows = draft.keys["flows"][:, *np.ix_(original, original)]
    draft.keys["flows"] = np.multiply(flows, shares, out=flows)


def _listed(draft: Draft, facts: Facts, with_flows: int) -> dict[int, list[int]]:
    """Copies that each have a row and a size, where the name in the flows has neither."""
    found = {}
    for at in set(range(with_flows)) - facts.about() if facts[Role.WIDTH] or facts[Role.AREA] else ():
        numbers = (draft.departments.find(f"{draft.departments.names[at]} {n}") or 0 for n in count(1))
        if copies := list(takewhile(lambda number: number >= with_flows, numbers)):
            found[at] = copies
    return found


def _counted(draft: Draft, facts: Facts) -> dict[str, list[str]]:
    if not facts[Role.COUNT]:
        return {}
    names, given = draft.departments.names, np.nan_to_num(facts.numbers(Role.COUNT), nan=1)
    check_fits(facts[Role.COUNT][0].table, len(draft.periods), int(given[0].sum()))
    placed = {fact.department for fact in facts[Role.X]}
    placed |= {
        f.department for f in [*facts[Role.CURRENT], *facts[Role.FIXED]] if as_flag(f.cell) is not False
    }
    found = {}
    for fact in facts[Role.COUNT]:
        name, (number, *others) = names[fact.department], set(given[:, fact.department].tolist())
        if others or number < 1 or not number.is_integer():
            fact.ask("a count is a whole number from 1 up, and the same in every period. Give one.")
        if number > 1:
            found[name] = [f"{name} {copy + 1}" for copy in range(int(number))]
            if fact.department in placed:
                fact.ask(
                    f'there are several of "{name}", and one place. Give "{name} 1" and so on a row each.'
                )
            for taken in (copy for copy in found[name] if draft.departments.find(copy) is not None):
                fact.ask(f'a copy of "{name}" would be "{taken}", as another is. Rename one.')
    return found
