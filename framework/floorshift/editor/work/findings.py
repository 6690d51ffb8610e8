"""What a project knows about good plans, apart from what the planner did.

Every plan that was found or shown is offered here, and kept unless another is as cheap with no more moves. So
"the best found" counts them all, and the curve of which moves pay is only a view of them.
"""

from collections.abc import Mapping
from typing import Any

import attrs

from floorshift.curve import Tradeoff, undominated
from floorshift.drawing.costs import difference
from floorshift.editor.floors.placer import Placer
from floorshift.editor.work.draft import Draft, places_of
from floorshift.editor.work.edits import Edit, Step, edits_of, laid
from floorshift.editor.work.store import Store
from floorshift.layout import InputError, Plan
from floorshift.result import Result, knowing, limited, moves_of, was_searched

_OF_A_SEARCH = ("optimal", "seed", "generations", "evaluations", "seconds", "stopped", "trace")
_MOST_OUTDATED = 100
"""So many of the plans that were found for other contents of the files are priced afresh."""
_OUTDATED = "These plans were found before the files changed, and are priced afresh. Search again for better."


@attrs.frozen
class Finding:
    """A plan as it is stored, with the problem and the pins under which it was found."""

    edits: list[Edit]
    fingerprint: str
    pins: list[str]
    pinned_at: str
    max_moves: int | None
    search: Mapping[str, Any]
    """The fields of a `Result` that tell of it. Empty for a plan that no search backs."""
    purpose: str
    """For a search of its own, "first" or "better". Such a finding is kept even when it is beaten."""


@attrs.frozen(eq=False)
class _Known:
    finding: Finding
    plan: Plan
    results: dict[str, Result | None] = attrs.Factory(dict)
    """The plan under each set of pins that has been asked for, or None if it breaks a rule there."""


class Findings:
    """The plans that are known, laid over the files as they are now read."""

    def __init__(self, store: Store, placer: Placer) -> None:
        self._store, self._placer = store, placer
        stored = {number: Finding(**keys) for number, keys in store.findings.items()}
        outdated = [number for number, one in stored.items() if one.fingerprint != placer.fingerprint]
        self._known = {
            number: _Known(one, laid(Step("", tuple(Edit(*edit) for edit in one.edits)), placer)[0])
            for number, one in stored.items()
            if number not in outdated[:-_MOST_OUTDATED]
        }

    @property
    def first_plan(self) -> Plan | None:
        """What a search found to start from, where there is no whole layout for today."""
        current = (one for one in self._known.values() if self._is_current(one.finding))
        return next((one.plan for one in current if one.finding.purpose == "first"), None)

    def learn(self, draft: Draft, found: Result | None = None, purpose: str = "") -> bool:
        """Take note of a draft's plan, and of the search that `found` it. Returns whether that was news."""
        if draft.pricing.broken:
            return False
        found = found or draft.result
        finding = Finding(
            edits=[*edits_of(draft.plan, self._placer)],
            fingerprint=self._placer.fingerprint,
            pins=[*draft.pins],
            pinned_at=draft.pinned_at,
            max_moves=found.problem.max_moves,
            search={name: getattr(found, name) for name in _OF_A_SEARCH if was_searched(found)},
            purpose=purpose,
        )
        known = _Known(finding, draft.plan, {} if finding.search else {draft.pinned_at: draft.result})
        new, peers = self._result(known, draft), self._peers(draft)
        if not new or (not purpose and any(self._makes_needless(peer, new) for peer in peers.values())):
            return False
        beaten = [number for number, peer in peers.items() if self._makes_needless(new, peer)]
        number = max(self._store.findings, default=0) + 1
        with self._store.transaction():
            self._store.findings[number] = attrs.asdict(finding, recurse=False)
            for other in (other for other in beaten if not self._known[other].finding.purpose):
                del self._store.findings[other], self._known[other]
        self._known[number] = known
        return True

    def known(self, draft: Draft) -> list[Result]:
        """All the plans that meet the rules and a draft's pins."""
        return [result for one in self._known.values() if (result := self._result(one, draft))]

    def result_of(self, draft: Draft) -> Result:
        """A draft's plan, with the strongest search that backs it, and its known rivals."""
        known = self.known(draft)
        backed = max(
            (one for one in known if one.plan == draft.plan), key=self._backing, default=draft.result
        )
        return knowing(backed, known)

    def note_curve(self, draft: Draft, curve: Tradeoff) -> None:
        """Take note that the curve was sought. A stopped search takes nothing from an earlier one."""
        curves = self._store.facts.get("curves", {})
        sought = curves.setdefault(draft.pinned_at, {})
        earlier = sought.get(self._placer.fingerprint, {"optimal": False, "caveat": curve.caveat})
        caveat = curve.caveat if earlier["caveat"] else ""
        sought[self._placer.fingerprint] = {"optimal": curve.optimal or earlier["optimal"], "caveat": caveat}
        self._store.facts["curves"] = curves

    def curve(self, draft: Draft) -> Tradeoff | None:
        """Which moves pay, if that has ever been sought with a draft's pins."""
        sought = self._store.facts.get("curves", {}).get(draft.pinned_at)
        if not (sought and (points := undominated(self.known(draft)))):
            return None
        return Tradeoff(points, **sought.get(self._placer.fingerprint, {"caveat": _OUTDATED}))

    def _is_current(self, finding: Finding) -> bool:
        return finding.fingerprint == self._placer.fingerprint

    def _peers(self, draft: Draft) -> dict[int, Result]:
        """What was found for these very files and pins."""
        return {
            number: result
            for number, one in self._known.items()
            if self._is_current(one.finding) and one.finding.pinned_at == draft.pinned_at
            if (result := self._result(one, draft))
        }

    def _result(self, known: _Known, draft: Draft) -> Result | None:
        if draft.pinned_at not in known.results:
            known.results[draft.pinned_at] = self._priced(known, draft)
        return known.results[draft.pinned_at]

    def _priced(self, known: _Known, draft: Draft) -> Result | None:
        finding, problem, search = known.finding, draft.problem, {}
        if places_of(draft.pins, known.plan, self._placer) != draft.pinned_at:
            return None
        # What holds among more plans holds among fewer, unless a pin has set a rule aside.
        holds = set(finding.pins) <= set(draft.pins) and (finding.pins or not draft.remarks)
        if holds and self._is_current(finding):
            problem, search = limited(problem, finding.max_moves), dict(finding.search)
        try:
            result = Result(problem=problem, plan=known.plan, pins=draft.result.pins, **search)
        except InputError:  # It is a plan for other files, of a floor of the user's own.
            return None
        return None if result.pricing.broken else result

    def _backing(self, result: Result) -> tuple[bool, bool, bool, float]:
        """A search among all plans says more than one under a limit, a proof more than none, and so on."""
        is_free = result.problem.max_moves == self._placer.problem.max_moves
        return was_searched(result), is_free, result.optimal, result.seconds

    def _makes_needless(self, one: Result, other: Result) -> bool:
        if moves_of(one) > moves_of(other) or (dearer := difference(one.objective, other.objective)) > 0:
            return False
        if one.plan == other.plan:
            return self._backing(one) >= self._backing(other)
        return bool(dearer) or not was_searched(other)
