"""An instance as the text of a few fields, and back."""

import re
from dataclasses import MISSING, fields
from decimal import Decimal, InvalidOperation
from typing import Any

from tcbb.errors import InputError, quoted
from tcbb.problems import SCHEDULING, instance_from_dict
from tcbb.problems.instance import QUANTITIES
from tcbb.problems.space import Problem


def as_typed(value: Any) -> str:
    if not isinstance(value, list):
        return "" if value is None else str(value)
    return ("\n" if isinstance(value[0], list) else ", ").join(map(as_typed, value))


def from_typed(problem: str, texts: dict[str, str]) -> Problem:
    """An optional field may be left empty."""
    optional = {field.name for field in fields(SCHEDULING[problem]) if field.default is not MISSING}
    data = {key: _value(key, text) for key, text in texts.items() if text.strip() or key not in optional}
    return instance_from_dict({"problem": problem, **data})


def _value(key: str, text: str) -> Any:
    rank = QUANTITIES[key].rank
    if rank == 2:
        return [_numbers(key, line) for line in text.splitlines() if line.strip()]
    numbers = _numbers(key, text)
    if rank == 0 and len(numbers) != 1:
        raise InputError(f"{key} is {quoted(text)}. Give one number, with a point for decimals.")
    return numbers if rank else numbers[0]


def _numbers(key: str, text: str) -> list[Decimal]:
    if re.search(r"\d,\d+[\s;]+\d", text):
        raise InputError(f"{key} is {quoted(text)}, which seems to have decimal commas. Write 2.5 for 2,5.")
    numbers = []
    for word in re.findall(r"[^\s,;]+", text):
        try:
            numbers.append(Decimal(word))
        except InvalidOperation:
            raise InputError(
                f"{key} has {quoted(word)}. Give numbers, with commas or spaces between them."
            ) from None
    return numbers
