"""How much the reader takes on. docs/files.md states the same figures."""

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 64 * MEGABYTE
MAX_UNPACKED_BYTES = 128 * MEGABYTE
MAX_JOBS = 1_000_000
MAX_CELLS = 6_000_000
MAX_NESTING = 16
MAX_SHEETS = 100
