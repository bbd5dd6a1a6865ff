import json
import os
import socket
import subprocess
import sys
import time
import types

import numpy as np
import psutil
import pytest
import typer.core

import tcbb.cli
from tcbb import jit, kernel_cache, processes
from tcbb.cli import compile as command
from tests.support import PAPER_EXAMPLE, ROOT
from tests.tiny_kernel import item


def main(monkeypatch, *words):
    monkeypatch.setattr(sys, "argv", ["tcbb", *words])
    with pytest.raises(SystemExit) as ended:
        tcbb.cli.main()
    return ended.value.code or 0


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    """Two that compile in a moment stand in for the solver."""
    monkeypatch.setenv("TCBB_CACHE_DIR", str(tmp_path))
    kernel_cache.folder.cache_clear()
    tiny = [jit.Kernel(item, (np.ones(2, word), 1)) for word in (float, int)]
    monkeypatch.setattr(command, "kernels_of", lambda problems: tiny)
    yield tiny
    kernel_cache.folder.cache_clear()


def test_it_fills_the_cache_and_then_has_nothing_to_do(kernels, monkeypatch, capsys, tmp_path):
    assert main(monkeypatch, "compile", "--workers", "1") == 0
    assert all(kernel.is_on_disk for kernel in kernels) and str(tmp_path) in capsys.readouterr().out
    monkeypatch.setattr(processes, "start_silent", None)
    assert main(monkeypatch, "compile") == 0


def test_a_failure_is_one_message(kernels, monkeypatch, capsys):
    monkeypatch.setattr(processes, "COMPILER_PROGRAM", "raise SystemExit(1)")
    assert main(monkeypatch, "compile") == 2
    assert "2 of 2 parts" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"), [(["graph"], "Choose from wet"), (["--workers", "0"], "--workers")]
)
def test_bad_input(monkeypatch, capsys, words, message):
    assert main(monkeypatch, "compile", *words) == 2
    assert message in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="it has no signal that ends a server gracefully")
def test_the_app_compiles_at_the_lowest_priority_until_it_ends(tmp_path):
    environment = {**os.environ, "TCBB_CACHE_DIR": str(tmp_path), "STREAMLIT_SERVER_HEADLESS": "true"}
    with socket.create_server(("127.0.0.1", 0)) as free:
        words = [sys.executable, "-m", "tcbb", "app", "--port", str(free.getsockname()[1])]
    with subprocess.Popen(words, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("URL" in line for line in server.stdout)
            (background,) = psutil.Process(server.pid).children()
            assert command._BACKGROUND_PROGRAM in background.cmdline()
            while background.nice() != 19:
                assert background.status() != psutil.STATUS_ZOMBIE
                time.sleep(0.05)
        finally:
            server.terminate()
            server.communicate()
    assert not background.is_running()


def test_on_windows_wildcards_are_expanded(monkeypatch, tmp_path, capsys):
    (tmp_path / "jobs.json").write_text(json.dumps(PAPER_EXAMPLE.to_dict()))
    monkeypatch.setattr(typer.core, "os", types.SimpleNamespace(**{**vars(os), "name": "nt"}))
    assert main(monkeypatch, "solve", str(tmp_path / "*.json")) == 0
    assert "objective 161" in capsys.readouterr().out
