"""What checking a part found."""

import textwrap

import attrs

CHECKS = {
    "legal": "it runs, and what it returns is legal",
    "inputs": "its inputs are untouched",
    "chance": "it uses no global randomness",
    "repeats": "a seed repeats",
    "checkpoint": "its state can go in a checkpoint",
    "worker": "it can be sent to a worker",
    "tried": "there is a case to try it on",
}


@attrs.frozen
class Fault:
    """A check that a part failed, on the first case that showed it."""

    check: str
    """A key of `CHECKS`."""
    message: str
    case: str = ""
    given: str = ""
    """The arguments of the call that went wrong, if one did."""

    def __str__(self) -> str:
        facts = {"Case": self.case, "Given": textwrap.shorten(self.given, 400, placeholder=" ...")}
        lines = [self.message, *(f"{name}: {fact}" for name, fact in facts.items() if fact)]
        return "\n  ".join([f'It fails the check "{self.check}": that {CHECKS[self.check]}.', *lines])


@attrs.frozen
class Inspection:
    """One part's results. Checking stops at its first fault, from which others would follow."""

    slot: str
    part: str
    supplier: str
    passed: tuple[str, ...]
    """The cases on which it passed every check."""
    refused: tuple[str, ...]
    """The cases that it does not suit, or does not claim to."""
    fault: Fault | None

    def __str__(self) -> str:
        name = f'{self.slot} "{self.part}" (from {self.supplier})'
        if self.fault:
            return f"FAILED {name}\n{textwrap.indent(str(self.fault), '  ')}"
        refused = f", {len(self.refused)} that it does not suit skipped" if self.refused else ""
        return f"ok     {name}: {len(self.passed)} case{'s' * (len(self.passed) != 1)}{refused}"
