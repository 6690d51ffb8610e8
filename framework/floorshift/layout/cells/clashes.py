"""Find the rules that cannot be met together, and name them."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from floorshift.layout.cells.data import Cells
from floorshift.layout.cells.matching import match
from floorshift.layout.errors import RulesError
from floorshift.layout.fields import listing
from floorshift.layout.pricing import figure
from floorshift.layout.rules import TOLERANCE, check_forced_moves

Mask = NDArray[np.bool_]
Link = tuple[int, int, Mask]
"""Two departments, and the locations × locations at which their spacing rules hold."""

_SEARCH_STEPS = 2_000


def check(problem: Cells) -> None:
    """Raise `RulesError` if a short proof shows that no plan meets the rules."""
    if problem.rules:
        _check_places(problem)
        _check_spacings(problem)
        _check_first_moves(problem)


def _check_places(problem: Cells) -> None:
    _, crowd = match(problem.permitted)
    if not crowd:
        return
    names = [problem.departments[i] for i in crowd]
    places = [problem.locations[at] for at in np.flatnonzero(problem.permitted[crowd].any(axis=0))]
    room = f"only {listing(places)}" if places else "no location"
    raise RulesError(
        f"The rules are impossible: {listing(names)} {'need' if names[1:] else 'needs'} {len(names)} "
        f"location{'s' if names[1:] else ''}, but the rules ({_place_rules(problem, names)}) leave {room}. "
        "Allow more locations."
    )


def _check_spacings(problem: Cells) -> None:
    rules = [("apart", rule) for rule in problem.apart] + [("together", rule) for rule in problem.together]
    steady = bool((problem.distances == problem.distances[0]).all())
    for t, distances in enumerate(problem.distances[: 1 if steady else None] if rules else []):
        links = []
        for key, rule in rules:
            near, far = rule.distance * (1 - TOLERANCE), rule.distance * (1 + TOLERANCE)
            holds = distances >= near if key == "apart" else distances <= far
            first, second = map(problem.departments.index, rule.departments)
            links.append((first, second, holds & holds.T & ~np.eye(len(holds), dtype=bool)))
        if not _impossible(problem.permitted, links):
            continue
        # Drop each rule that the proof can do without, so that the message names only the clash.
        needed = list(range(len(rules)))
        for index in range(len(rules)):
            if _impossible(problem.permitted, [links[k] for k in needed if k != index]):
                needed.remove(index)
        clash = [
            f"{listing(rule.departments)} {'at least' if key == 'apart' else 'at most'} "
            f"{figure(rule.distance)} apart ({key})"
            for key, rule in (rules[k] for k in needed)
        ]
        on_open_floor = _impossible(np.ones_like(problem.permitted), [links[k] for k in needed])
        also = "" if on_open_floor else _place_rules(problem, problem.departments)
        raise RulesError(
            f"The rules are impossible: no layout{'' if steady else f' in period {problem.periods[t]}'} has "
            f"{'; '.join(clash)}{also and ', given '}{also}. Relax one of them."
        )


def _impossible(permitted: Mask, links: Sequence[Link]) -> bool:
    """Whether a bounded search proves that the linked departments cannot all be placed."""
    linked = sorted({department for link in links for department in link[:2]})
    neighbours: dict[int, list[tuple[int, Mask]]] = {department: [] for department in linked}
    for first, second, holds in links:
        neighbours[first].append((second, holds))
        neighbours[second].append((first, holds))

    def branches(options: Mask, left: list[int]) -> Iterator[tuple[Mask, list[int]]]:
        department = left[int(np.argmin(options[left].sum(axis=1)))]
        for location in np.flatnonzero(options[department]):
            narrowed = options.copy()
            narrowed[:, location] = narrowed[department] = False
            narrowed[department, location] = True
            for other, holds in neighbours[department]:
                narrowed[other] &= holds[location]
            yield narrowed, [other for other in left if other != department]

    stack = [iter([(permitted, linked)])]
    for _ in range(min(_SEARCH_STEPS, 200_000_000 // permitted.size)):
        if (node := next(stack[-1], None)) is None:
            stack.pop()
            if not stack:
                return True
        elif node[1]:
            stack.append(branches(*node))
        elif not match(node[0])[1]:
            break
    return False


def _check_first_moves(problem: Cells) -> None:
    """Departments that stand today where they may not must move at once, and that has a least cost."""
    least = {}
    for i, origin in enumerate(problem.current_locations):
        if origin >= 0 and not problem.permitted[i, origin]:
            costs = (
                problem.move_costs[0, i]
                + problem.move_costs_per_distance[0, i] * problem.distances[0, origin]
            )
            if problem.move_cost_table is not None:
                costs = costs + problem.move_cost_table[0, i, origin]
            least[problem.departments[i]] = costs[problem.permitted[i]].min()
    check_forced_moves([*least], problem.max_moves)
    if problem.budgets and sum(least.values()) > problem.budgets.ceilings[0]:
        raise RulesError(
            f"The rules are impossible: today's layout breaks {_place_rules(problem, [*least])}, "
            f"so {listing(least)} must move in period {problem.periods[0]} for at least "
            f"{figure(sum(least.values()))}, but budgets allows {figure(problem.budgets.amounts[0])}. "
            "Raise that budget, or relax the rule."
        )


def _place_rules(problem: Cells, departments: Sequence[str]) -> str:
    """The keys of the rules that limit where these departments stand."""
    keys = [key for key in ("fixed", "allowed") if not getattr(problem, key).keys().isdisjoint(departments)]
    return listing([*keys, "blocked"] if problem.blocked else keys)
