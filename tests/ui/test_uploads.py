from streamlit.testing.v1 import AppTest

from tcbb.ui import jobs
from tcbb.ui.solve import sources
from tcbb.workers.caps import Caps
from tcbb.workers.pool import Pool


def load_a_table():
    import streamlit as st

    from tcbb.ui.solve import sources

    sources._load("jobs.csv", b"p,w\n7,1\n3,2\n")
    draft = st.session_state[sources.DRAFT]
    st.text(draft.error or f"{len(draft.table.numbers)} jobs")


def shown():
    return AppTest.from_function(load_a_table, default_timeout=60).run().text[0].value


def test_an_upload_is_parsed_outside_the_server_and_waits_for_no_solve(monkeypatch):
    monkeypatch.setattr("tcbb.formats.draft.open_document", None)
    monkeypatch.setattr(jobs.shared_pool(), "submit", None)
    assert shown() == "2 jobs"


def test_a_file_that_meets_a_cap_gets_a_message(monkeypatch):
    monkeypatch.setattr(sources, "reading_pool", lambda: Pool(Caps(max_memory_mb=0.001)))
    assert "more time or memory" in shown()
