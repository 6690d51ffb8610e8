"""What the planner has said about the files: answers to the reader's questions, and settings."""

import functools
import json
from typing import Any

from floorshift.editor.work.reading import Answer, Keywords, check, joined
from floorshift.editor.work.store import Store


class Answers:
    """They count for more than the command line's `flags`, unless a flag is new since they were given."""

    def __init__(self, store: Store, flags: Keywords) -> None:
        self._facts, self._flags = store.facts, flags
        now, before = json.loads(json.dumps(flags, default=str)), self._facts.get("flags", {})
        if now != before:
            new = {
                name
                for name, value in now.items()
                if value != before.get(name) and not isinstance(value, dict)
            }
            with store.transaction():
                self._facts["answers"] = [one for one in self.given if new.isdisjoint(one.options)]
                self._facts["settings"] = {
                    name: one for name, one in self.settings.items() if name not in new
                }
                self._facts["flags"] = now

    @property
    def given(self) -> list[Answer]:
        """In the order in which they were given."""
        return [Answer(*answer) for answer in self._facts.get("answers", [])]

    @property
    def settings(self) -> dict[str, Any]:
        """What was typed in place of what the files say."""
        return dict(self._facts.get("settings", {}))

    @property
    def options(self) -> Keywords:
        """All of it together, as the options of `read`."""
        return functools.reduce(
            joined, [*(answer.options for answer in self.given), self.settings], self._flags
        )

    def give(self, answer: Answer) -> None:
        """It takes the place of any earlier answer that it leaves nothing of."""
        check(answer.options)
        earlier = [one for one in self.given if joined(one.options, answer.options) != answer.options]
        self._facts["answers"] = [*earlier, answer]

    def take_back(self, answer: Answer) -> None:
        """The others stand."""
        self._facts["answers"] = [one for one in self.given if one != answer]

    def set(self, settings: Keywords) -> None:
        """In place of all the settings so far. None leaves one to the files."""
        check(settings)
        self._facts["settings"] = {name: value for name, value in settings.items() if value is not None}
