"""Standard output and standard error, which take any text whatever their encoding, and may lose their reader.

On Windows a pipe or a file is in the system's code page, such as cp1252, and writing to a pipe that has
closed raises EINVAL, which no library takes for that.
"""

import codecs
import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO

_PIPE_CLOSED = 141
"""What a shell reports for any program that is ended by SIGPIPE."""

_STAND_INS = {"−": "-", "–": "-", "×": "x", "·": "*", "’": "'", "′": "'", "…": "...", "→": "->", "≤": "<="}


def _stand_in(error: Any) -> tuple[str, int]:
    """Our own signs have plain forms. A letter is escaped, so that two names never look alike."""
    letter = error.object[error.start]
    return _STAND_INS.get(letter) or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error("floorshift", _stand_in)


@contextlib.contextmanager
def forgiving_streams() -> Iterator[None]:
    """With nobody reading the answer the command ends. With nobody reading the notes it goes on."""
    kept = sys.stdout, sys.stderr
    # Under pythonw.exe there are none.
    sys.stdout, sys.stderr = (stream and _Forgiving(stream, stream is kept[0]) for stream in kept)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = kept


class _Forgiving:
    """Stands in front of a text stream."""

    def __init__(self, stream: TextIO, is_answer: bool) -> None:
        self._stream, self._is_answer = stream, is_answer

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        # Typer tries bytes, to learn what kind of stream it has.
        encoding = getattr(self._stream, "encoding", None) if isinstance(text, str) else None
        with self._minding_the_reader():
            self._stream.write(text.encode(encoding, "floorshift").decode(encoding) if encoding else text)
        return len(text)

    def flush(self) -> None:
        with self._minding_the_reader():
            self._stream.flush()

    @contextlib.contextmanager
    def _minding_the_reader(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            hung_up = error.errno == errno.EIO
            if not (isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL or hung_up):
                raise
            # Python flushes the stream again on its way out, and would complain.
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._is_answer and hung_up:  # The terminal has closed, and the answer must be kept elsewhere.
                raise
            if self._is_answer:
                sys.exit(_PIPE_CLOSED)
