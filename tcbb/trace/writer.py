"""Streams a trace to a file, or to a function."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Self, TextIO

from tcbb.errors import InputError, quoted
from tcbb.result import Result
from tcbb.trace import Event, as_line


class TraceWriter:
    """A path that cannot be opened is refused at once. A later failure costs the trace, not the result."""

    def __init__(self, target: str | os.PathLike[str] | Callable[[Event], object] | None) -> None:
        self._target = target
        self._file: TextIO | None = None
        self._failure: OSError | None = None

    def __enter__(self) -> Self:
        if isinstance(self._target, str | os.PathLike):
            try:
                self._file = open(self._target, "w", encoding="utf-8", newline="\n")
            except OSError as error:
                raise InputError(
                    f"The trace cannot be written to {self._target}: {error.strerror}. Choose another path."
                ) from error
        elif self._target is not None and not callable(self._target):
            raise InputError(f"trace is {quoted(self._target)}. Give the path of a file to write.")
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            try:
                self._file.close()
            except OSError as error:
                self._failure = error

    def write(self, event: Event) -> None:
        if callable(self._target):
            self._target(event)
        elif self._file and not self._failure:
            try:
                self._file.write(as_line(event))
            except OSError as error:
                self._failure = error

    def noting_failure(self, result: Result) -> Result:
        if self._failure is None:
            return result
        return replace(result, notes=[*result.notes, f"The trace is incomplete: {self._failure.strerror}."])
