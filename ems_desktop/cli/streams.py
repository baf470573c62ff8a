"""Standard output and error that behave alike everywhere: present, in UTF-8, and safe to close."""

import errno
import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast


@contextmanager
def usable_streams() -> Iterator[None]:
    with ExitStack() as stack:
        # The windowed program on Windows starts with neither.
        nowhere = stack.enter_context(open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123
        answers = _Stream(sys.stdout or nowhere, _reader_has_gone)
        # Losing a line of progress must not cost the answer.
        messages = _Stream(sys.stderr or nowhere, lambda *_: True)
        stack.enter_context(redirect_stdout(cast(TextIO, answers)))
        stack.enter_context(redirect_stderr(cast(TextIO, messages)))
        yield


def discard_rest(stream: TextIO) -> None:
    """After a failed write. Python would otherwise try the rest again at exit, and complain."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


class _Stream:
    """A stream that falls silent at an error that is `harmless`."""

    def __init__(self, stream: TextIO, harmless: Callable[[OSError, TextIO], bool]) -> None:
        self._stream, self._harmless = stream, harmless
        if isinstance(stream, io.TextIOWrapper):  # a name the console cannot show is no error
            stream.reconfigure(encoding=_encoding_for(stream), errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guarded():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarded():
            self._stream.flush()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if not self._harmless(error, self._stream):
                raise
            discard_rest(self._stream)


def _encoding_for(stream: TextIO) -> str:
    """Windows gives a file or pipe the local code page, which lacks most of the world's letters."""
    if stream.encoding.startswith("cp") and not os.environ.get("PYTHONIOENCODING"):
        return "utf-8"
    return stream.encoding


def _reader_has_gone(error: OSError, stream: TextIO) -> bool:
    """As after `| head`. Windows reports a closed pipe as an invalid argument."""
    if error.errno != errno.EINVAL:
        return isinstance(error, BrokenPipeError)
    with suppress(OSError):
        return not stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    return True
