"""Write a command so that it can be pasted into the user's shell."""

import os
import re
import shlex
from collections.abc import Iterable
from typing import Literal

Shell = Literal["posix", "cmd", "powershell"]


def command_line(arguments: Iterable[object], shell: Shell | None = None) -> str:
    """The arguments as one line, each quoted if the shell needs that."""
    quote = {"posix": shlex.quote, "cmd": _for_cmd, "powershell": _for_powershell}[shell or _users_shell()]
    return " ".join(quote(str(argument)) for argument in arguments)


def command_to_pass_on(arguments: Iterable[str]) -> str:
    """The command that was typed, as a page shows it to others: with each file by its name alone."""
    return command_line(["floorshift", *map(_without_folder, arguments)])


def _without_folder(argument: str) -> str:
    """Only a folder that exists is taken off, since a heading such as "Cost/m" is no path."""
    start = argument.find("=") + 1 if argument.startswith("--") else 0
    slashes = [slash.end() for slash in re.finditer(r"[/\\](?=.)", argument)]
    # Unlike Path.is_dir, this never raises, however odd the text.
    folders = (end for end in reversed(slashes) if os.path.isdir(argument[start:end]))  # noqa: PTH112
    return argument[:start] + argument[next(folders, start) :]


def _users_shell() -> Shell:
    """On Windows, Git's bash sets SHELL and cmd sets PROMPT."""
    if os.name != "nt" or "SHELL" in os.environ:
        return "posix"
    return "cmd" if "PROMPT" in os.environ else "powershell"


def _is_plain(word: str) -> bool:
    return bool(re.fullmatch(r"[\w./\\:=-]+", word))


def _for_cmd(word: str) -> str:
    if _is_plain(word):
        return word
    # Backslashes count only before a quote. A doubled quote, unlike \", leaves cmd within the quotes.
    pieces = (re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", piece) for piece in word.split("%"))
    return "^%".join(f'"{piece}"' for piece in pieces)


def _for_powershell(word: str) -> str:
    """Double quotes serve where they can, as they would in cmd too if the guess at the shell were wrong."""
    if _is_plain(word) and not re.match(r"-[^-\d].*[.:]", word):  # It would cut -a.b in two.
        return word
    if re.search('[$`"“”„]', word):
        return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"
    return f'"{word}"'
