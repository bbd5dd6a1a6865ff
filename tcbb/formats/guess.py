"""Which problem a job table means, when the user has not said. This is where the problems are weighed up."""

from tcbb.errors import InputError
from tcbb.formats.settings import ROLE_OF_OPTION, Settings
from tcbb.formats.table import Table


def likely_problem(table: Table, settings: Settings, *, has_matrix: bool) -> str:
    having = table.having

    def offers(role: str) -> bool:
        options = (name for name, given in ROLE_OF_OPTION.items() if given == role)
        in_table = any(column.role == role for column in table.columns + table.facts)
        return in_table or any(getattr(settings, name) is not None for name in options)

    if has_matrix or having("setup") or having("initial"):
        return "sqp"
    own_dates = bool(having("d")) and len(set(having("d")[0].cells)) > 1
    if own_dates and offers("alpha"):
        raise InputError(
            "Earliness weights with a due date for each job are not supported. Choose wt with --problem "
            "to count tardiness alone, or cdd together with one --due-date for all jobs."
        )
    if own_dates:
        return "wt"
    if having("alpha") or (having("beta") and offers("alpha")):
        return "cdd"
    if having("w") or having("beta"):
        if having("d") and not offers("alpha"):
            return "wt"
        if having("w") and not any(map(offers, ROLE_OF_OPTION.values())):
            return "qp"
        if offers("d") or settings.earliness_weight is not None:
            raise InputError(
                "With one due date and one weight for each job, the problem is ambiguous. Choose with "
                "--problem: wt (only tardiness costs), cdd (earliness costs too) or wet (the weights "
                "are ignored)."
            )
        return "wt"
    return "wet"
