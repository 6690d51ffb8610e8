"""Write an output whole, or say why that cannot be done."""

import contextlib
import itertools
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from floorshift.layout import InputError
from floorshift.system.atomic import write_atomically
from floorshift.system.interruption import finishing

PathLike = str | os.PathLike[str]


class DivertedError(InputError):
    """An output has been written, but under another name."""


def write_whole(path: PathLike, data: bytes, *, precious: bool = False) -> None:
    """Put `data` at `path`. If anything fails, a file that was there is left as it was.

    What is `precious` then goes beside that file, and the error says where.
    """
    try:
        write_atomically(path, data)
    except OSError as error:
        fault = f"{path}: cannot be written ({error.strerror or error})."
        in_use = isinstance(error, PermissionError)
        if precious and (spare := write_spare([Path(path)], data)):
            why = " Another program may have it open." * in_use
            raise DivertedError(f"{fault}{why} Wrote {spare} instead.") from error
        advice = "Close any program that has it open" if in_use else "Make room"
        raise InputError(f"{fault} {advice}, or choose another place.") from error


def write_all(paths: Iterable[PathLike], contents: Callable[[PathLike], bytes]) -> None:
    """Write the fruit of a search. Neither Ctrl-C nor one file's failure costs the other files."""
    failures: list[Exception] = []
    with finishing():
        for path in paths:
            try:
                write_whole(path, contents(path), precious=True)
            except Exception as failure:
                failures.append(failure)
        for unexpected in (failure for failure in failures if not isinstance(failure, InputError)):
            raise unexpected
        if failures:
            diverted = all(isinstance(failure, DivertedError) for failure in failures)
            raise (DivertedError if diverted else InputError)("\n".join(map(str, failures)))


def write_spare(places: Iterable[Path], data: bytes) -> Path | None:
    """Write to the first of these places that can be written, with a number if the name is taken."""
    for place in places:
        with contextlib.suppress(OSError, ValueError):
            numbered = (place.with_stem(f"{place.stem}-{number}") for number in itertools.count(2))
            spare = next(path for path in itertools.chain([place], numbered) if not os.path.lexists(path))
            write_atomically(spare, data)
            return spare
    return None
