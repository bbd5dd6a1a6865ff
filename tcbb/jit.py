"""The glue to Numba: plain functions run as they are, or compiled, on the same arrays.

Numba is not imported until a compiled kernel is wanted. A kernel is compiled by a child process into
the disk cache, so the search goes on meanwhile and stays responsive to limits and to Ctrl-C.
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

Base = TypeVar("Base")
Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime, compiled code cannot allocate, and pays for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_HOT_WORK = 4_000_000
_HOT_WORK_ONCE_IMPORTED = 10_000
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


class Kernel:
    """One function, compiled for one kind of arguments."""

    def __init__(self, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
        self.function = function
        self.compiled: Callable[..., Any] | None = None
        self.interpreted_work = 0
        self._example = _emptied(args)
        self._compiler: subprocess.Popen[bytes] | None = None

    def is_hot(self) -> bool:
        """Whether many short calls have added up to more than loading would cost."""
        return self.interpreted_work > (_HOT_WORK_ONCE_IMPORTED if "numba" in sys.modules else _HOT_WORK)

    def poll(self) -> bool:
        """Whether `compiled` is ready. Loads it from the disk cache, or starts compiling it."""
        with _lock:
            if self.compiled is None:
                if self._marker.exists():
                    self.load()
                elif self._compiler is None:
                    self._start_compiler()
                elif self._compiler.poll() is not None:
                    self.load()
        return self.compiled is not None

    def load(self) -> None:
        """Load the kernel, compiling it in this process if the disk cache lacks it."""
        with _lock:
            numba = _numba()
            # Numba's cache notices edits to one file only, so each state of the sources has a folder.
            users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(self._marker.with_suffix(""))
            try:
                dispatcher = numba.njit(cache=True, nogil=True, **_OPTIONS)(self.function)
            finally:
                numba.config.CACHE_DIR = users_folder
            dispatcher.compile(tuple(numba.typeof(arg) for arg in self._example))
            self.compiled = dispatcher
            with contextlib.suppress(OSError):
                self._marker.touch()

    @functools.cached_property
    def _marker(self) -> Path:
        kind = hashlib.sha256(repr((self.function.__module__, _kind(self._example))).encode()).hexdigest()[
            :12
        ]
        return _cache_folder() / f"{self.function.__name__}-{kind}.ready"

    def _start_compiler(self) -> None:
        search_path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), *sys.path]))
        try:
            with tempfile.TemporaryFile() as request:
                pickle.dump((self.function, self._example, self._marker), request)
                request.seek(0)
                # It outlives a short run on purpose: the next run then finds the kernel on disk.
                self._compiler = subprocess.Popen(
                    [sys.executable, "-P", "-c", "import tcbb.jit; tcbb.jit._compile_request()"],
                    stdin=request,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env={**os.environ, "PYTHONPATH": search_path},
                    start_new_session=True,
                )
        except (OSError, pickle.PicklingError):
            self.load()


def kernel_for(function: Callable[..., Any], args: tuple[Any, ...]) -> Kernel:
    # The leading argument is the space or the problem's data, which is all that varies between calls.
    key = (function, type(args[0]))
    if key not in _kernels:
        _kernels[key] = Kernel(function, args)
    return _kernels[key]


def _compile_request() -> None:
    from filelock import FileLock

    function, example, marker = pickle.load(sys.stdin.buffer)
    kernel = Kernel(function, example)
    kernel._marker = marker
    # Parallel workers all ask at once. One compiles, and the rest find it done.
    with FileLock(marker.with_suffix(".lock")):
        if not marker.exists():
            kernel.load()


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


@functools.cache
def _cache_folder() -> Path:
    from importlib.metadata import version

    from platformdirs import user_cache_path

    package = Path(__file__).parent
    digest = hashlib.sha256(f"{package} {sys.version} {version('numba')}".encode())
    sources = [
        package / "jit.py",
        package / "units.py",
        *package.glob("problems/**/*.py"),
        *package.glob("search/**/*.py"),
    ]
    for source in sorted(sources):
        digest.update(source.read_bytes())
    root = Path(
        os.environ.get("TCBB_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("tcbb")
    )
    folder = root / digest.hexdigest()[:16]
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="tcbb-"))
