"""Stopping a long call of plain Python. Being written to be compiled, it has no checks of its own."""

import contextlib
import ctypes
import threading
from collections.abc import Callable
from typing import Any

_CHECK_SECONDS = 0.02


class _Abandoned(BaseException):
    pass


def call_checking(check: Callable[[], None], function: Callable[..., Any], *args: Any) -> Any:
    """`function(*args)`, unless `check` raises first. Then the arrays that it writes are left half done.

    The function may be cut off at any instruction, so it must hold no lock or file.
    """
    outcome: dict[str, Any] = {}
    guard, began, ended = threading.Lock(), threading.Event(), threading.Event()

    def work() -> None:
        with contextlib.suppress(_Abandoned):
            began.set()
            try:
                outcome["value"] = function(*args)
            except Exception as error:
                outcome["error"] = error
            with guard:
                ended.set()

    thread = threading.Thread(target=work, name="tcbb-kernel", daemon=True)
    thread.start()
    began.wait()
    try:
        while not ended.wait(_CHECK_SECONDS):
            check()
    finally:
        # Under the guard the thread cannot leave `work`, so the exception lands nowhere else.
        with guard:
            if not ended.is_set():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Abandoned)
                )
        thread.join()
    if "error" in outcome:
        raise outcome["error"]
    return outcome["value"]
