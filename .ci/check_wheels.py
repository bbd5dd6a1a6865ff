"""Check that tcbb installs without a C compiler on each supported system and Python. It downloads gigabytes.

pip reads environment markers for its own machine, so uv chooses the versions, and pip fetches them.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# uv's name, pip's tags, and the Pythons.
SYSTEMS = {
    "Windows": ("x86_64-pc-windows-msvc", ["win_amd64"], PYTHONS),
    "Mac with Apple silicon": ("aarch64-apple-darwin", ["macosx_13_0_arm64"], PYTHONS),
    "Intel Mac": ("x86_64-apple-darwin", ["macosx_13_0_x86_64"], PYTHONS[:3]),
    "Linux": (
        "x86_64-manylinux_2_28",
        ["manylinux2014_x86_64", *(f"manylinux_2_{glibc}_x86_64" for glibc in range(5, 29))],
        PYTHONS,
    ),
}


def fault(target: str, tags: list[str], python: str) -> str:
    project, common = (
        Path(__file__).parents[1] / "pyproject.toml",
        f"--only-binary=:all: --python-version={python}",
    )
    with tempfile.TemporaryDirectory() as folder:
        pins = Path(folder, "pins.txt")
        choose = ["uv", "pip", "compile", project, "--extra=dask", f"--python-platform={target}", "-o", pins]
        fetch = [
            "pip",
            "download",
            "--no-deps",
            "-r",
            pins,
            "-d",
            folder,
            *(f"--platform={tag}" for tag in tags),
        ]
        for step in (choose, fetch):
            command = [sys.executable, "-m", *map(str, step), *common.split()]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode:
                return done.stderr.strip() or "failed"
    return ""


def main() -> int:
    failures = 0
    for system, (target, tags, pythons) in SYSTEMS.items():
        for python in pythons:
            problem = fault(target, tags, python)
            failures += bool(problem)
            print(f"{system}, Python {python}: {problem or 'all wheels found'}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
