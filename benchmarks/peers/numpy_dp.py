"""The textbook dynamic program for WET, vectorised over the room r = d − I before the due date.

It has our dominance rules: the longest job goes first or last, and a block that is all early or all tardy
has a closed form, so only 0 ≤ r ≤ min(d, P) is tabled. Choices take one bit each.
"""

import numpy as np

from tcbb import WetInstance


def table_bytes(instance: WetInstance) -> int:
    widths = np.minimum(np.sort(instance.whole("processing_times")).cumsum(), instance.whole("due_date")) + 1
    return int(widths.sum()) // 8 + 8 * 5 * int(widths[-1])


def solve(instance: WetInstance, time_limit: float = 0) -> int:
    """Its work is fixed by the instance, so it takes no notice of the limit."""
    lengths = np.sort(instance.whole("processing_times")).tolist()
    due, alpha, beta = (
        int(instance.whole(key)) for key in ("due_date", "earliness_weight", "tardiness_weight")
    )
    widest = min(due, sum(lengths)) + 1
    rooms = np.arange(widest)
    early, tardy = alpha * rooms, beta * rooms
    values, first = np.zeros(widest, np.int64), np.empty(widest, np.int64)
    load, width, choices = 0, 1, []
    for placed, length in enumerate(lengths):
        load += length
        old_width, width = width, min(due, load) + 1
        values[old_width:width] = values[old_width - 1] + placed * early[1 : width - old_width + 1]
        straddling = min(length, width)
        first[:straddling] = values[0] + (placed + 1) * (beta * length - tardy[:straddling])
        np.add(values[: width - straddling], early[: width - straddling], out=first[straddling:width])
        last = values[:width]
        last -= tardy[:width]
        last += beta * load
        choices.append(np.packbits(first[:width] < last))
        np.minimum(first[:width], last, out=last)
    room = int(values[:width].argmin())
    optimum = int(values[room])
    if _cost_of_choices(lengths, choices, room, alpha, beta) != optimum:
        raise RuntimeError("The table's schedule does not cost the table's value.")
    return optimum


def _cost_of_choices(lengths: list[int], choices: list[np.ndarray], room: int, alpha: int, beta: int) -> int:
    load, cost = sum(lengths), 0
    for length, bits in zip(reversed(lengths), reversed(choices), strict=True):
        goes_first = room >= load or (room > 0 and int(bits[room >> 3]) >> (7 - (room & 7)) & 1)
        late = (length if goes_first else load) - room
        cost += max(-alpha * late, beta * late)
        room -= length if goes_first else 0
        load -= length
    return cost
