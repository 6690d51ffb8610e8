"""Slicing trees as a `PlanEncoding`, so that the parts for layouts work on them unchanged."""

from functools import cached_property

import numpy as np

from floorshift import Genome, UnsuitableError
from floorshift.layout import Floats, HallProblem, Ints, Walk
from floorshift_plugins.hall.slicing.edits import mirror
from floorshift_plugins.hall.slicing.estimates import Partners, partners_in
from floorshift_plugins.hall.slicing.tracing import trace
from floorshift_plugins.hall.slicing.tree import ABOVE, BESIDE, GRAINS, Needs, Trees, new_trees, place
from floorshift_plugins.hall.slicing.walk import TreeWalk
from floorshift_plugins.hall.tiling.encoding import Tiling, refuse_the_rest
from floorshift_plugins.hall.tiling.instance import Instance, both_ways, build_instance, slack_of
from floorshift_plugins.hall.tiling.pricing import decoder

_SPARSE = 0.2
"""Below this share of all pairs, flows are quicker priced one by one."""
_CRUMBS = 1e-5
"""Slack up to this share of the floor comes of rounded areas, and is left along the far wall."""
_BLANKS = 6
_RULE_WEIGHT = 20.0
"""Shapes and rules share one penalty weight, so a broken rule counts as much as a shape that is well out."""


class SlicingTrees(Tiling):
    """Each row is a tree in postfix order, then the sizes of its blanks, and then its footprints' turns."""

    exhaustive = False
    _decoder = decoder(place)

    def __init__(self, problem: HallProblem) -> None:
        if problem.floor.max_bays:
            raise UnsuitableError('it cannot keep to "max_bays". Name no encoding, or leave that out.')
        refuse_the_rest(problem, "sizes")
        instance, self._needs = _instance_and_needs(problem)
        periods, self._count = instance.areas.shape
        self._blanks = _BLANKS if instance.roomy.any() else 0
        self._size = 2 * (self._count + self._blanks) - 1
        self.shape = (periods, self._size + self._blanks + len(self._needs.rigid))
        super().__init__(problem, instance, instance.width + instance.height)

    def random(self, rng: np.random.Generator) -> Ints:
        """One random, squarish tree for all periods, shaken until its shapes fit if they soon do."""
        sizes = rng.multinomial(GRAINS, [1 / self._blanks] * self._blanks) if self._blanks else np.zeros(0)
        areas = np.hstack(
            [self.instance.areas.mean(axis=0), sizes / GRAINS * max(self._needs.slack.mean(), 0)]
        )
        tree = _squarish(
            rng.permutation(len(areas)),
            areas + 1e-9 * areas.max(),
            self.instance.width / self.instance.height,
        )
        turns = self._needs.turnable * rng.integers(2, size=len(self._needs.turnable))
        return self._shaken([np.array([*tree, *sizes, *turns], np.int32)] * self.shape[0], rng)

    def fault(self, genome: Genome) -> str | None:
        """None for a legal genome. For any other array, words that complete "the part returned ..."."""
        if genome.shape != self.shape or genome.dtype.kind not in "iu":
            return self.permutation_fault(genome, self.shape)
        trees, sizes, turns = np.split(genome, [self._size, self._size + self._blanks], axis=1)
        leaves = self._count + self._blanks
        listed = np.sort(trees, axis=1)
        faults = {
            "lacks a leaf, or has a number that is neither a leaf nor a cut": (listed[:, 0] < ABOVE)
            | (listed[:, leaves - 1 :] != np.arange(leaves)).any(axis=1)
            | ((trees >= 0).sum(axis=1) != leaves),
            "has a cut that does not follow two subtrees": (
                np.where(trees >= 0, 1, -1).cumsum(axis=1) < 1
            ).any(axis=1),
            f"has blanks that do not share {GRAINS} grains": ((sizes < 0) | (sizes > GRAINS)).any(axis=1)
            | (sizes.sum(axis=1) != GRAINS * bool(self._blanks)),
            "has a turn that is not allowed": ((turns < 0) | (turns > self._needs.turnable)).any(axis=1),
        }
        for words, wrong in faults.items():
            if wrong.any():
                return (
                    f"a plan in which period {wrong.argmax() + 1} {words}. A slicing tree is no permutation"
                )
        return None

    def images(self, layouts: Ints) -> Ints:
        """4 × layouts × width: the layouts, and their mirror images."""
        images = np.tile(layouts.astype(np.int32), (4, 1, 1))
        mirror(images, np.zeros((3, self._size), np.uint32), np.zeros(self._size, np.int32))
        return images

    def distance(self, genome: Ints, others: Ints) -> Floats:
        """The share of departments that stand somewhere else altogether, up to a mirror image."""
        floor = np.array([self.instance.width, self.instance.height])
        mine, *theirs = (self._centres(plan) / floor - 0.5 for plan in (genome, *others))
        mirrors = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])[:, None, None, None]
        gaps = np.abs(mirrors * mine - np.array(theirs)).sum(axis=-1) * np.sqrt(self._count)
        return np.asarray(np.minimum(gaps, 1)[..., self.problem.present].mean(axis=-1).min(axis=0))

    def walk(self, genome: Ints, rng: np.random.Generator) -> Walk:
        """A copy of a genome, ready to be annealed."""
        # A hot walk that can go back to today's layout always does, and would never find a wholly new one.
        may_go_home = self.problem.current and (self.problem.move_rules or rng.random() < 0.5)
        return TreeWalk(
            self, genome, rng, self._scratch(), self._partners, self._today if may_go_home else None
        )

    def _scratch(self) -> Trees:
        return new_trees(self._needs, self._size)

    def _trace(self, t: int, rectangles: Floats) -> Ints:
        there = np.where(self.problem.present[t, :, None], rectangles, np.nan)
        tree = trace(
            there, (self.instance.width, self.instance.height), self._blanks, self.problem.tolerance(0)
        )
        turnable, sides = self._needs.turnable, np.nan_to_num(there[:, 2:])
        turned = (np.diff(sides) * np.diff(self._needs.least[t]) < 0)[: len(turnable), 0]
        return np.hstack([tree, turned & turnable], dtype=np.int32)

    def _exchanged(self, layouts: Ints, one: int, other: int) -> Ints:
        trees, rest = np.split(layouts, [self._size], axis=1)
        return np.hstack([super()._exchanged(trees, one, other), rest])

    @cached_property
    def _partners(self) -> Partners:
        return partners_in(both_ways(self.problem))

    def _centres(self, genome: Ints) -> Floats:
        rectangles = np.nan_to_num(self.rectangles(genome) - self._corner)
        return np.asarray(rectangles[..., :2] + rectangles[..., 2:] / 2)


def _instance_and_needs(problem: HallProblem) -> tuple[Instance, Needs]:
    instance, slack = build_instance(problem, _SPARSE), slack_of(problem)
    spare, rigid = slack / (instance.width * instance.height), ~np.isnan(problem.footprints[:, 0])
    roomy = (spare > _CRUMBS) | rigid.any()
    # Crumbs distort every cell a little, and that must not count against a shape that only just fits.
    thinnest = instance.thinnest * np.where(roomy, 1, 1 - np.abs(spare))[:, None]
    least = np.where(rigid[:, None], problem.footprints, thinnest[..., None]) * problem.present[..., None]
    turnable, listed = rigid & problem.may_turn, slice(None if rigid.any() else 0)
    _, eras = np.unique(np.hstack([instance.areas, thinnest]), axis=0, return_inverse=True)
    slack = np.where(roomy, slack.clip(0), slack)
    needs = Needs(
        least.copy(order="C"), rigid[listed], turnable[listed], slack, eras.ravel().astype(np.int32)
    )
    return instance._replace(roomy=roomy, thinnest=thinnest, rule_weight=_RULE_WEIGHT), needs


def _squarish(leaves: Genome, areas: Floats, aspect: float) -> list[int]:
    """The tree that keeps halving these leaves across the longer side. `aspect` is width over height."""
    if len(leaves) == 1:
        return [int(leaves[0])]
    tree = []
    for half in np.array_split(leaves, 2):
        share = areas[half].sum() / areas[leaves].sum()
        tree += _squarish(half, areas, aspect * share if aspect > 1 else aspect / share)
    return [*tree, BESIDE if aspect > 1 else ABOVE]
