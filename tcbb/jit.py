"""The glue to Numba: plain functions run as they are, or compiled, on the same arrays.

Numba is not imported until a compiled kernel is wanted. A kernel is compiled by a child process into
the disk cache, so the search goes on meanwhile and stays responsive to limits and to Ctrl-C. Where that
fails, a thread compiles it, for this process alone.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from tcbb import kernel_cache, processes

Base = TypeVar("Base")
Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime, compiled code cannot allocate, and pays for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_HOT_WORK = 4_000_000
_HOT_WORK_ONCE_IMPORTED = 10_000
_COMPILER_ATTEMPTS = 2
_unregistered: list[tuple[Callable[..., Any], bool]] = []
_unregistered_methods: list[tuple[type, str]] = []
_kernels: dict[tuple[Any, ...], "Kernel"] = {}
_lock = threading.RLock()


def jitable(function: Function) -> Function:
    """Mark a function as callable from compiled code. It must not allocate."""
    _unregistered.append((function, False))
    return function


def inlined(function: Function) -> Function:
    """As `jitable`, for a hot function whose arguments are costly to pass."""
    _unregistered.append((function, True))
    return function


def compiled_methods(*names: str) -> Callable[[type[Base]], type[Base]]:
    """Let compiled code call these methods on any NamedTuple that inherits from the class."""

    def mark(base: type[Base]) -> type[Base]:
        _unregistered_methods.extend((base, name) for name in names)
        return base

    return mark


def is_disabled() -> bool:
    """Numba's own switch, read without importing it."""
    try:
        return int(os.environ.get("NUMBA_DISABLE_JIT", "0")) != 0
    except ValueError:
        return False


class Kernel:
    """One function, compiled for one kind of arguments."""

    def __init__(self, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
        self.function = function
        self.compiled: Callable[..., Any] | None = None
        self.interpreted_work = 0
        self._example = _emptied(args)
        self._compiler: subprocess.Popen[bytes] | None = None
        self._attempts = 0
        self._tried_seal: bytes | None = None
        self._thread: threading.Thread | None = None
        self._fault: Exception | None = None

    @property
    def is_kept(self) -> bool:
        """Whether a later process will find it on disk."""
        return self._thread is None

    def is_hot(self) -> bool:
        """Whether many short calls have added up to more than loading would cost."""
        return self.interpreted_work > (_HOT_WORK_ONCE_IMPORTED if "numba" in sys.modules else _HOT_WORK)

    def poll(self) -> bool:
        """Whether `compiled` is ready. Loads it from the disk cache, or starts compiling it."""
        with _lock:
            if self._fault:
                raise self._fault
            if self.compiled is None and self._thread is None:
                is_compiling = self._compiler is not None and self._compiler.poll() is None
                seal = self._entry.seal() if self._entry else None
                if seal is not None and not (is_compiling and seal == self._tried_seal):
                    self._tried_seal = seal
                    self._load()
                if self.compiled is None and not is_compiling:
                    self._start_compiler()
        return self.compiled is not None

    def compile_here(self) -> None:
        """In this process, and without the disk cache."""
        try:
            self.compiled = self._compile(None)
        except Exception as fault:
            self._fault = fault

    @functools.cached_property
    def _entry(self) -> kernel_cache.Entry | None:
        kind = hashlib.sha256(repr((self.function.__module__, _kind(self._example))).encode()).hexdigest()
        folder = kernel_cache.folder()
        return kernel_cache.Entry(folder / f"{self.function.__name__}-{kind[:12]}") if folder else None

    def _load(self) -> None:
        # Reading a damaged file can raise anything, and the answer is always to compile again.
        with contextlib.suppress(Exception):
            if self._entry and self._entry.is_intact():
                self.compiled = self._compile(self._entry.path, only_load=True)
                self._entry.note_use()

    def _compile(self, folder: Path | None, *, only_load: bool = False) -> Callable[..., Any]:
        with _lock:
            numba = _numba()
            if numba.config.DISABLE_JIT:
                return self.function
            users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                dispatcher = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(self.function)
            finally:
                numba.config.CACHE_DIR = users_folder
        with _refusing_to_compile(dispatcher) if only_load else contextlib.nullcontext():
            dispatcher.compile(tuple(numba.typeof(arg) for arg in self._example))
        # Or a call with other types would write into the sealed folder.
        dispatcher._cache.disable()
        return dispatcher

    def _start_compiler(self) -> None:
        self._attempts += 1
        if self._entry and self._attempts <= _COMPILER_ATTEMPTS:
            with contextlib.suppress(OSError, pickle.PicklingError), tempfile.TemporaryFile() as request:
                pickle.dump((self.function, self._example, self._entry), request)
                request.seek(0)
                # It outlives a short run on purpose: the next run then finds the kernel on disk.
                self._compiler = processes.start_silent(processes.COMPILER_PROGRAM, request)
                return
        self._thread = threading.Thread(target=self.compile_here, name="tcbb-compiler", daemon=True)
        self._thread.start()


def kernel_for(function: Callable[..., Any], args: tuple[Any, ...]) -> Kernel:
    # The leading argument is the space or the problem's data, which is all that varies between calls.
    key = (function, type(args[0]))
    if key not in _kernels:
        _kernels[key] = Kernel(function, args)
    return _kernels[key]


def compile_request() -> None:
    """All that the compiler's process does."""
    function, example, entry = pickle.load(sys.stdin.buffer)
    kernel = Kernel(function, example)
    kernel._entry = entry
    # Parallel workers all ask at once. One compiles, and the rest find it done.
    with entry.turn_to_build() as draft:
        kernel._load()
        if kernel.compiled is None:
            kernel._compile(draft)
            entry.publish(draft)
    kernel_cache.remove_old_folders(entry.path.parent)


def _refusing_to_compile(dispatcher: Any) -> contextlib.AbstractContextManager[Any]:
    """What Numba does not find in its cache it compiles on the spot, deaf to every limit."""
    from numba.core import event

    class Refusal(event.Listener):
        def on_start(self, started: Any) -> None:
            if started.data["dispatcher"] is dispatcher:
                raise LookupError("The kernel on disk does not suit this process.")

        def on_end(self, ended: Any) -> None:
            pass

    return event.install_listener("numba:compile", Refusal())


def _numba() -> Any:
    import numba
    from numba.extending import register_jitable

    while _unregistered_methods:
        _register_method(*_unregistered_methods.pop())
    while _unregistered:
        function, inline = _unregistered.pop()
        register_jitable(forceinline=inline, **_OPTIONS)(function)
    return numba


def _register_method(base: type, name: str) -> None:
    from numba import types
    from numba.extending import overload_method

    # Numba takes the method's parameters from this function's signature.
    @functools.wraps(getattr(base, name))
    def method(owner: Any, *args: Any) -> Any:
        return getattr(owner.instance_class, name) if issubclass(owner.instance_class, base) else None

    options: dict[str, Any] = {"strict": False, "jit_options": {"forceinline": True, **_OPTIONS}}
    overload_method(types.BaseNamedTuple, name, **options)(method)


def _emptied(value: Any) -> Any:
    """A tiny value of the same Numba type."""
    if isinstance(value, np.ndarray):
        return np.empty((0,) * value.ndim, value.dtype)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_emptied, value))
    return value


def _kind(value: Any) -> Any:
    if isinstance(value, tuple):
        return type(value), [_kind(item) for item in value]
    array = np.asarray(value)
    return array.dtype.str, array.ndim
