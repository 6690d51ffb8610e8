"""Which copy of one kind of machine feeds which of another."""

from collections.abc import Sequence

import attrs
import numpy as np

from floorshift.drawing.scene import Scene
from floorshift.drawing.wording import plain


@attrs.frozen
class Pairing:
    """What one copy sends to another."""

    source: str
    target: str
    amounts: tuple[float, ...]
    """One for each of the scenes."""

    @property
    def name(self) -> str:
        """As in "Saw 1 → Lathe 2"."""
        return f"{plain(self.source)} → {plain(self.target)}"


def pairings(scenes: Sequence[Scene]) -> list[Pairing]:
    """The pairs between which anything passes in any of these scenes, kind by kind.

    A department that is no copy has no choice: it shares its flow equally among a kind. It is left out.
    """
    problem = scenes[0].problem
    copies = [name for names in problem.copies.values() if len(names) > 1 for name in names]
    if not copies:
        return []
    numbers = [problem.departments.index(name) for name in copies]
    sent = np.array([scene.sent[np.ix_(numbers, numbers)] for scene in scenes])
    pairs = np.argwhere(sent.any(axis=0))
    return [Pairing(copies[i], copies[j], tuple(sent[:, i, j].tolist())) for i, j in pairs]
