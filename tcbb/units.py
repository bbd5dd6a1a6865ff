"""Exact numbers: decimals come in, whole numbers are searched, and the user's units go out."""

import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from tcbb.errors import InputError, quoted

Number = int | float | Decimal

# Costs stay below COST_LIMIT, so sums of a few of them and INFINITY fit in 64 bits.
COST_LIMIT = 2**60
INFINITY = 2**62
MAX_DECIMALS = 9


def exact(value: object, where: str) -> int | Decimal:
    """`value` as an int, or as a Decimal if it has a fraction. A float counts as what it prints."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"{where} is {quoted(value)}, which is not a number. Give a number such as 12.")
    if isinstance(value, numbers.Integral):
        number = Decimal(int(value))
    elif isinstance(value, Fraction):
        number = Decimal(value.numerator) / value.denominator
    else:
        number = Decimal(str(value))
    if not number.is_finite():
        raise InputError(f"{where} is {value}. Give a finite number.")
    if number.copy_abs() >= COST_LIMIT:
        raise InputError(
            f"{where} is {quoted(value)}, so large that the objective could overflow 64-bit arithmetic. "
            "Use a coarser unit."
        )
    if number == number.to_integral_value():
        return int(number)
    if number != round(number, MAX_DECIMALS):
        raise InputError(f"{where} is {quoted(value)}. Round it to at most {MAX_DECIMALS} decimal places.")
    return number.normalize()


def common_scale(values: Iterable[Number]) -> int:
    """The least power of ten that makes every exact value whole."""
    places = [-int(value.as_tuple().exponent) for value in values if isinstance(value, Decimal)]
    return 10 ** max(places, default=0)


def unscale(value: int | Fraction, scale: int = 1) -> int | float:
    """A searched value in the user's units: an int where it is whole."""
    numerator, denominator = int(value.numerator), int(value.denominator) * scale
    return numerator // denominator if numerator % denominator == 0 else numerator / denominator


def plain(value: Number) -> int | float:
    """An exact value as JSON holds it."""
    return float(value) if isinstance(value, Decimal) else value
