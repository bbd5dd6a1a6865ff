from typing import TypeVar

F = TypeVar("F")


def jitable(function: F) -> F:
    return function
