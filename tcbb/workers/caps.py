"""How much of a shared server one visitor may use. docs/server.md lists the settings."""

import os
from dataclasses import dataclass, fields
from typing import Self

from tcbb.errors import InputError, quoted


@dataclass(frozen=True)
class Caps:
    workers: int = min(os.cpu_count() or 1, 4)
    max_queue: int = 100
    max_seconds: float = 300
    max_memory_mb: int = 2048
    abandon_seconds: float = 20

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
