"""How much the reader takes on. docs/files.md states the same figures."""

from tcbb.errors import InputError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 64 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_JOBS = 1_000_000
MAX_CELLS = 6_000_000
MAX_NESTING = 16


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"The table has over {MAX_CELLS:,} cells. Keep only the jobs and the columns needed."
        )
