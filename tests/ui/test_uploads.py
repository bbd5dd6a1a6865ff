import pytest
from streamlit.testing.v1 import AppTest

from tcbb.ui import jobs
from tcbb.ui.solve import sources
from tcbb.workers.caps import Caps
from tcbb.workers.pool import Pool


def solve_page(content):
    import streamlit as st

    from tcbb.ui.solve import page, sources

    if content and sources.DRAFT not in st.session_state:
        sources._load("jobs.csv", content)
    page.show_solve_page()


def opened(content):
    return AppTest.from_function(solve_page, args=(content,), default_timeout=60).run()


def words(app):
    return " ".join(part.value for part in (*app.markdown, *app.error, *app.info)).replace("\u2060", "")


def starve_the_readers(monkeypatch):
    monkeypatch.setattr(sources, "reading_pool", lambda: Pool(Caps(max_memory_mb=0.001)))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"p,d\n7,1\n3,2\n", "Weighted tardiness, 2 jobs"),
        (b"p\n7\n3\n", "Choose what matters"),
        (b"7,2,4\n3,6,5\n", "the first job could have"),
    ],
    ids=["an instance", "no objective", "hints"],
)
def test_an_upload_is_read_outside_the_server_and_waits_for_no_solve(monkeypatch, content, said):
    for name in ("open_document", "Document.read_table", "Document.has_matrix"):
        monkeypatch.setattr(f"tcbb.formats.draft.{name}", None)
    monkeypatch.setattr(jobs.shared_pool(), "submit", None)
    assert said in words(opened(content))


def test_a_file_that_meets_a_cap_gets_a_message(monkeypatch):
    starve_the_readers(monkeypatch)
    assert "more time or memory" in words(opened(b"p,d\n7,1\n3,2\n"))


def test_a_table_is_read_again_only_after_a_change_and_under_the_caps(monkeypatch):
    app = opened(b"p,d\n7,1\n3,2\n")
    starve_the_readers(monkeypatch)
    assert "Weighted tardiness, 2 jobs" in words(app.run())
    app.selectbox("solve-objective-shown").set_value("late-jobs").run()
    assert "more time or memory" in words(app)
    monkeypatch.undo()
    app.selectbox("solve-objective-shown").set_value("makespan").run()
    assert "2 jobs" in words(app) and not app.error


def test_the_opening_sample_waits_for_no_worker(monkeypatch):
    monkeypatch.setattr(sources, "reading_pool", None)
    assert "Weighted tardiness, 8 jobs" in words(opened(None))
