"""What a read hands back."""

from dataclasses import dataclass

from tcbb.problems.space import Problem


@dataclass(frozen=True)
class Reading:
    """An instance, and plain sentences that say how the file was understood."""

    instance: Problem
    notes: tuple[str, ...] = ()
