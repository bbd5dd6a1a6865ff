"""How much of the machine a pool and each of its tasks may use. docs/server.md lists the settings."""

import math
import os
from dataclasses import dataclass, fields
from typing import Self

from tcbb.errors import InputError, quoted
from tcbb.processes import usable_cores


@dataclass(frozen=True)
class Caps:
    workers: int = min(usable_cores(), 4)
    max_queue: int = 100
    max_seconds: float = 300
    max_memory_mb: float = 2048
    abandon_seconds: float = 20

    @classmethod
    def for_one_user(cls, workers: int | None) -> Self:
        """On the command line, the only limits are those of each search."""
        return cls(workers=workers or usable_cores(), max_seconds=math.inf, max_memory_mb=math.inf)

    @classmethod
    def from_environment(cls) -> Self:
        """Each field may be set by its name in capitals, such as TCBB_WORKERS."""
        given = {}
        for field in fields(cls):
            variable = f"TCBB_{field.name.upper()}"
            if text := os.environ.get(variable, "").strip():
                if not text.isdecimal() or int(text) < 1:
                    raise InputError(
                        f"The server's {variable} is {quoted(text)}. Set a whole number, 1 or more."
                    )
                given[field.name] = int(text)
        return cls(**given)
