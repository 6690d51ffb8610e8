"""What can be wrong with a problem or a plan."""


class InputError(ValueError):
    """A problem, a plan or a file cannot be used. The message says where, what, and what to do."""


class RulesError(Exception):
    """No plan meets the rules.

    `proved` is true when none can exist, and false when the search only failed to find one.
    """

    def __init__(self, message: str, proved: bool = True) -> None:
        super().__init__(message)
        self.proved = proved

    def __reduce__(self) -> tuple[type["RulesError"], tuple[str, bool]]:
        return type(self), (str(self), self.proved)
