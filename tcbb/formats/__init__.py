"""One reader for the app, the command line and Python, and the writers of schedules."""

import json
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from tcbb.errors import InputError
from tcbb.formats.reading import Reading
from tcbb.formats.schedule import check_output_path, write_schedule
from tcbb.formats.settings import Settings
from tcbb.problems import instance_from_dict
from tcbb.problems.space import Problem

__all__ = ["Reading", "check_output_path", "read", "read_instance", "write_schedule"]


def read(source: Any, **options: Any) -> Reading:
    """The instance in a path, an open file or "-" (standard input), with notes on how it was read."""
    settings = Settings.of(options)
    settings.refuse(*vars(settings), because="this is a JSON instance")
    try:
        file = sys.stdin.buffer if source == "-" else source
        data = file.read() if hasattr(file, "read") else Path(file).read_bytes()
        parsed = json.loads(data, parse_float=Decimal)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {source}: {error}") from None
    return Reading(instance_from_dict(parsed))


def read_instance(source: Any, **options: Any) -> Problem:
    """The instance in a path, an open file or "-" (standard input)."""
    return read(source, **options).instance
