"""Starting another Python that imports what this one does, out of the reach of Ctrl-C."""

import os
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

COMPILER_PROGRAM = "import tcbb.jit; tcbb.jit.compile_request()"
_WINDOWS_NEW_PROCESS_GROUP = 0x200


def start_worker(program: str) -> subprocess.Popen[bytes]:
    """With pipes to and from it."""
    return _start(program, {"start_new_session": True}, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def start_silent(program: str, stdin: IO[bytes] | int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    # Linux shares the processor between sessions first, so in a new one a low priority would not count.
    apart = {"process_group": 0}
    return _start(program, apart, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def _start(program: str, apart: dict[str, Any], **streams: Any) -> subprocess.Popen[bytes]:
    if sys.platform == "win32":
        apart = {"creationflags": _WINDOWS_NEW_PROCESS_GROUP}
    # Imports skip an entry that is not a string.
    folders = [str(Path(__file__).parents[1]), *(entry for entry in sys.path if isinstance(entry, str))]
    search_path = os.pathsep.join(filter(None, folders))
    environment = {**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen([sys.executable, "-P", "-c", program], env=environment, **apart, **streams)
