"""Starting and ending another Python, which imports what this one does and is out of Ctrl-C's reach."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path
from typing import IO, Any

COMPILER_PROGRAM = "import tcbb.jit; tcbb.jit.compile_request()"
_LOWEST_POSIX_PRIORITY = 19
_WINDOWS_NEW_PROCESS_GROUP = 0x200


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_worker(program: str) -> subprocess.Popen[bytes]:
    """With pipes to and from it."""
    return _start(program, {"start_new_session": True}, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def start_silent(program: str, stdin: IO[bytes] | int = subprocess.DEVNULL) -> subprocess.Popen[bytes]:
    # Linux shares the processor between sessions first, so in a new one a low priority would not count.
    apart = {"process_group": 0}
    return _start(program, apart, stdin=stdin, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def family(process: subprocess.Popen[bytes], *, with_compilers: bool = False) -> list[Any]:
    """It and its descendants, as psutil's. On Windows a venv's python.exe only starts the real one."""
    import psutil

    members = []
    with contextlib.suppress(psutil.Error):
        # Once it has ended, its number may be another's.
        members += [psutil.Process(process.pid)] if process.poll() is None else []
        for child in members[0].children(recursive=True) if members else ():
            with contextlib.suppress(psutil.Error):
                members += [child] if with_compilers or COMPILER_PROGRAM not in child.cmdline() else []
    return members


def kill(process: subprocess.Popen[bytes], *, with_compilers: bool = False) -> None:
    """With its descendants. A compiler works for later runs too, so by default it is left to finish."""
    import psutil

    for member in reversed(family(process, with_compilers=with_compilers)[1:]):
        with contextlib.suppress(psutil.Error):
            member.kill()
    process.kill()
    process.wait()


def give_way() -> None:
    """From now on this process, and those that it starts, get only the time that no other wants."""
    import psutil

    with contextlib.suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", _LOWEST_POSIX_PRIORITY))


def _start(program: str, apart: dict[str, Any], **streams: Any) -> subprocess.Popen[bytes]:
    if sys.platform == "win32":
        apart = {"creationflags": _WINDOWS_NEW_PROCESS_GROUP}
    # Imports skip an entry that is not a string.
    folders = [str(Path(__file__).parents[1]), *(entry for entry in sys.path if isinstance(entry, str))]
    search_path = os.pathsep.join(filter(None, folders))
    environment = {**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen([sys.executable, "-P", "-c", program], env=environment, **apart, **streams)
