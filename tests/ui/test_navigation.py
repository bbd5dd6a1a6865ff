import subprocess
import sys

from streamlit.testing.v1 import AppTest


def test_an_error_becomes_a_message_and_the_page_goes_on(caplog):
    def script():
        import streamlit as st

        from tcbb import InputError
        from tcbb.ui.navigation import showing_errors

        with showing_errors():
            raise InputError("*bad* input")
        with showing_errors():
            raise KeyError("an internal detail")
        st.text("still here")

    app = AppTest.from_function(script, default_timeout=60).run()
    assert not app.exception and app.text[0].value == "still here"
    assert app.error[0].value == r"\*bad\* input"
    assert "internal detail" not in app.error[1].value and "internal detail" in caplog.text


def test_the_offline_page_is_built_without_streamlit():
    code = "import sys, tcbb.player; sys.exit('streamlit' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
