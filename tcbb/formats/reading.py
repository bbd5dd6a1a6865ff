"""What a read hands back."""

from dataclasses import dataclass

from tcbb.problems.instance import Instance
from tcbb.problems.space import Problem


@dataclass(frozen=True)
class Reading:
    """An instance, sentences that say how the file was understood, and any unit of time it names."""

    instance: Problem
    notes: tuple[str, ...] = ()
    time_unit: str | None = None


def announce(instance: Instance) -> str:
    jobs = f"{instance.size:,} job{'s' * (instance.size > 1)}"
    return f"Read {jobs} as {instance.problem}, which minimises {instance.objective_in_words}."
