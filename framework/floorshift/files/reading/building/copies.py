"""Find the departments that are copies of each other, and share among them the flows of their kind."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.facts import Facts
from floorshift.files.reading.building.goods import share_goods
from floorshift.files.reading.building.roster import Roster
from floorshift.files.reading.building.values import as_flag
from floorshift.files.reading.language.names import key_of, spelling_of, without_number
from floorshift.files.reading.schema import Kind, Role
from floorshift.layout.fields import suggestion


def set_copies(draft: Draft, facts: Facts, with_flows: int) -> None:
    """Put the copies in their kind's place. Only the first so many departments are in the flows."""
    names = draft.departments.names
    listed, as_given = _listed(draft, facts, with_flows), {}
    for kind, copies in _stated(draft, facts, with_flows).items():
        at = draft.departments.find(kind)
        if at is not None and [copy for copy in copies if copy < with_flows] in ([], [at]):
            listed[at] = copies
        else:
            as_given[kind] = [names[copy] for copy in copies]
    draft.copies = _drawn(draft) | _counted(draft, facts)
    draft.copies |= {names[at]: [names[copy] for copy in listed[at]] for at in sorted(listed)}
    apart = {copy for copies in listed.values() for copy in copies} - listed.keys()
    if idle := [name for at, name in enumerate(names) if at >= with_flows and at not in apart]:
        draft.notes.assumed("Kept room for {}, though no flows are given.", *idle)
    if draft.copies:
        groups = {at: draft.copies.get(name, [name]) for at, name in enumerate(names) if at not in apart}
        facts.renumber([one for at, group in groups.items() for one in listed.get(at, [at] * len(group))])
        _share(draft, groups)
    draft.copies |= as_given
    draft.keys["copies"] = {kind: copies for kind, copies in draft.copies.items() if copies[1:]}
    for kind, copies in draft.keys["copies"].items():
        draft.notes.assumed(
            "Took the copies of {} to be interchangeable: each has an equal load, by the shortest trips.",
            f"{kind} ({len(copies)})",
        )


def _share(draft: Draft, groups: dict[int, list[str]]) -> None:
    """Replace each department with its group, in the names and in the flows."""
    copies = {draft.departments.names[at]: group for at, group in groups.items()}
    draft.departments = Roster(
        "department", [copy for group in groups.values() for copy in group], draft.aliases
    )
    original, share = zip(*((at, 1 / len(group)) for at, group in groups.items() for _ in group), strict=True)
    # What a department sends to itself stays within each copy.
    shares = np.where(np.equal.outer(original, original), np.diag(share), np.outer(share, share))
    flows = draft.keys["flows"][:, *np.ix_(original, original)]
    draft.keys["flows"] = np.multiply(flows, shares, out=flows)
    share_goods(draft.keys, copies, original)


def _numbered(draft: Draft, names: Iterable[str]) -> dict[int, list[str]]:
    """By department, those of these names that are its own with a number, if one of the numbers is 1."""
    found: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for name in names:
        kind, number = without_number(name)
        if number and (at := draft.departments.find(kind)) is not None:
            found[at].append((number, name))
    return {at: [name for _, name in sorted(copies)] for at, copies in found.items() if min(copies)[0] == 1}


def _listed(draft: Draft, facts: Facts, with_flows: int) -> dict[int, list[int]]:
    """Numbered copies that have a row each and no flows, where their kind has flows and nothing else."""
    names, kinds = draft.departments.names, set(range(with_flows)) - facts.about()
    numbered = _numbered(draft, names[with_flows:])
    return {at: [*map(names.index, copies)] for at, copies in numbered.items() if at in kinds}


def _drawn(draft: Draft) -> dict[str, list[str]]:
    """Numbered copies that only a drawing of the floor names, in place of their kind."""
    blocks = [table.block for table in draft.of(Kind.FLOOR)]
    cells = (cell for block in blocks for row in block.rows for _, cell in block.filled(row))
    drawn = {key_of(cell): spelling_of(cell) for cell in cells}
    names = draft.departments.names
    numbered = _numbered(draft, (name for name in drawn.values() if draft.departments.find(name) is None))
    return {names[at]: copies for at, copies in numbered.items() if key_of(names[at]) not in drawn}


def _stated(draft: Draft, facts: Facts, with_flows: int) -> dict[str, list[int]]:
    """The copies of each kind in the column Copy of. A kind that has a row is one of its own copies."""
    kinds, busy = Roster("kind"), draft.departments.names[:with_flows]
    found: dict[str, list[int]] = {}
    for fact in (fact for fact in facts[Role.COPY_OF] if as_flag(fact.cell) is not False):
        kind = kinds.names[kinds.at(fact.spot)]
        at = draft.departments.find(kind)
        copies = found.setdefault(kind, [at] if at is not None and at in facts.listed else [])
        if fact.department not in copies:
            copies.append(fact.department)
        name, has_flows = draft.departments.names[fact.department], fact.department < with_flows
        if at is None and not has_flows and (advice := suggestion(kind, busy)).startswith("Did"):
            fact.ask(f'"{kind}" is not in the flows, and nor is "{name}". {advice}')
        if at is not None and at not in facts.listed and has_flows:
            fact.ask(f'the flows name both "{kind}" and its copy "{name}". Name the kind, or every copy.')
    return found


def _counted(draft: Draft, facts: Facts) -> dict[str, list[str]]:
    if not facts[Role.COUNT]:
        return {}
    names, given = draft.departments.names, np.nan_to_num(facts.numbers(Role.COUNT), nan=1)
    draft.check_fits(facts[Role.COUNT][0].spot.table, int(given[0].sum()))
    placed = {fact.department for fact in facts[Role.X]}
    kinds = [fact for fact in facts[Role.COPY_OF] if as_flag(fact.cell) is not False]
    stated = {at for fact in kinds for at in (fact.department, draft.departments.find(fact.cell))}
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
            if fact.department in stated:
                fact.ask(f'"{name}" has a count, and is in Copy of too. Give each copy a row.')
            for taken in (copy for copy in found[name] if draft.departments.find(copy) is not None):
                fact.ask(f'a copy of "{name}" would be "{taken}", as another is. Rename one.')
    return found
