"""Find the departments that are copies of each other, and share among them the flows of their kind."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from floorshift.files.reading.building.draft import Draft, Fact
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.names import guess, key_of, spelling_of, without_number
from floorshift.files.reading.schema import Kind, Role

_INTERCHANGEABLE = "Took the copies of {} to be interchangeable, each with an equal load."


def set_copies(draft: Draft, with_flows: int) -> dict[int, list[str]]:
    """Put the copies in their kind's place, and return them by its number. The first so many have flows."""
    roster, names = draft.departments, draft.departments.names
    # Numbered copies may have a row each and no flows, where their kind has flows and nothing else.
    kinds, numbered = set(range(with_flows)) - draft.described(), _numbered(draft, names[with_flows:])
    listed, as_given = {at: [*map(names.index, numbered[at])] for at in kinds & numbered.keys()}, {}
    for kind, copies in _stated(draft, with_flows).items():
        if (at := roster.find(kind)) is not None and [c for c in copies if c < with_flows] in ([], [at]):
            listed[at] = copies
        else:
            as_given[kind] = [names[copy] for copy in copies]
    draft.copies = _drawn(draft) | _counted(draft)
    draft.copies |= {names[at]: [names[copy] for copy in listed[at]] for at in sorted(listed)}
    apart = {copy for copies in listed.values() for copy in copies} - listed.keys()
    if idle := [name for at, name in enumerate(names) if at >= with_flows and at not in apart]:
        draft.notes.assumed("Kept room for {}, though no flows are given.", *idle)
    groups = {at: draft.copies.get(name, [name]) for at, name in enumerate(names) if at not in apart}
    if draft.copies:
        draft.renumber([one for at, group in groups.items() for one in listed.get(at, [at] * len(group))])
        _share(draft, groups)
    draft.copies |= as_given
    draft.keys["copies"] = {kind: copies for kind, copies in draft.copies.items() if copies[1:]}
    for kind, copies in draft.keys["copies"].items():
        draft.notes.assumed(_INTERCHANGEABLE, f"{kind} ({len(copies)})")
    return groups


def _share(draft: Draft, groups: dict[int, list[str]]) -> None:
    """Replace each department with its group, in the names and in the flows."""
    names = [copy for group in groups.values() for copy in group]
    draft.departments = Roster("department", names, draft.survey.aliases)
    original, share = zip(*((at, 1 / len(group)) for at, group in groups.items() for _ in group), strict=True)
    # What a department sends to itself stays within each copy.
    shares = np.where(np.equal.outer(original, original), np.diag(share), np.outer(share, share))
    flows = draft.keys["flows"][:, *np.ix_(original, original)]
    draft.keys["flows"] = np.multiply(flows, shares, out=flows)
    if np.ndim(draft.keys["unit_costs"]):
        draft.keys["unit_costs"] = draft.keys["unit_costs"][..., *np.ix_(original, original)]


def _given(draft: Draft, *roles: Role) -> list[Fact]:
    return [fact for role in roles for fact in draft.facts(role) if as_flag(fact.spot.cell) is not False]


def _numbered(draft: Draft, names: Iterable[str]) -> dict[int, list[str]]:
    """By department, those of these names that are its own with a number, if one of the numbers is 1."""
    found: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for name in names:
        kind, number = without_number(name)
        if number and (at := draft.departments.find(kind)) is not None:
            found[at].append((number, name))
    return {at: [name for _, name in sorted(copies)] for at, copies in found.items() if min(copies)[0] == 1}


def _drawn(draft: Draft) -> dict[str, list[str]]:
    """Numbered copies that only a drawing of the floor names, in place of their kind."""
    drawn = {key_of(c): spelling_of(c) for table in draft.of(Kind.FLOOR) for c in table.block.cells()}
    names, strangers = draft.departments.names, [n for n in drawn.values() if n not in draft.departments]
    numbered = _numbered(draft, strangers)
    return {names[at]: copies for at, copies in numbered.items() if key_of(names[at]) not in drawn}


def _stated(draft: Draft, with_flows: int) -> dict[str, list[int]]:
    """The copies of each kind in the column Copy of. A kind that has a row is one of its own copies."""
    kinds, names, found = Roster("kind"), draft.departments.names, dict[str, list[int]]()
    for fact in _given(draft, Role.COPY_OF):
        kind, name, has_flows = kinds.name(fact.spot), names[fact.department], fact.department < with_flows
        at = draft.departments.find(kind)
        copies = found.setdefault(kind, [at] if at is not None and at in draft.listed else [])
        if fact.department not in copies:
            copies.append(fact.department)
        if at is None and not has_flows and (advice := guess(kind, names[:with_flows])):
            fact.ask(f'"{kind}" is not in the flows, and nor is "{name}". {advice}')
        if at is not None and at not in draft.listed and has_flows:
            fact.ask(f'the flows name both "{kind}" and its copy "{name}". Name the kind, or every copy.')
    return found


def _counted(draft: Draft) -> dict[str, list[str]]:
    """The copies that the column Count makes."""
    counts, kinds, found = np.nan_to_num(draft.numbers(Role.COUNT), nan=1), _given(draft, Role.COPY_OF), {}
    stated = {at for fact in kinds for at in (fact.department, draft.departments.find(fact.spot.cell))}
    places = [*draft.facts(Role.X), *_given(draft, Role.CURRENT, Role.FIXED)] if counts.max() > 1 else []
    placed = {fact.department for fact in places}
    for fact in draft.facts(Role.COUNT):
        draft.check_fits(fact.spot.column.table, int(counts[0].sum()))
        name, (count, *others) = draft.departments.names[fact.department], {*counts[:, fact.department]}
        if others or count < 1 or count % 1:
            fact.ask("a count is a whole number from 1 up, and the same in every period. Give one.")
        if count == 1:
            continue
        found[name] = [f"{name} {copy + 1}" for copy in range(int(count))]
        if fact.department in placed:
            fact.ask(f'there are several of "{name}", and one place. Give "{name} 1" and so on a row each.')
        if fact.department in stated:
            fact.ask(f'"{name}" has a count, and is in Copy of too. Give each copy a row.')
        for taken in (copy for copy in found[name] if copy in draft.departments):
            fact.ask(f'a copy of "{name}" would be "{taken}", as another is. Rename one.')
    return found
