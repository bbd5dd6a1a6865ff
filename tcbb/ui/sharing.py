"""Ways to hand a search to someone else: a link, a download and an upload."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from tcbb.errors import InputError, quoted
from tcbb.export import EXPORTS
from tcbb.options import CHOICES, Options
from tcbb.problems import instance_from_dict
from tcbb.problems.space import Problem
from tcbb.search.settings import settle
from tcbb.trace import Trace
from tcbb.trace.reader import read_trace
from tcbb.ui.navigation import show_error

# Proxies commonly refuse a request line of over 8,000 characters.
MAX_LINK_CHARACTERS = 6_000
MAX_INSTANCE_BYTES = 64_000
# The limits of a run are the server's to set, so a link carries none.
LINK_OPTIONS = [field.name for field in fields(Options) if field.name not in ("time_limit", "node_limit")]
_REWRITE_ADDRESS = """export default function ({ data }) {
  const address = new URL(window.location);
  if (!address.pathname.endsWith(data.page)) return;
  address.search = data.query;
  history.replaceState(history.state, "", address);
}"""


@dataclass(frozen=True)
class Link:
    """What a URL restores. `options` holds only those that the URL gives."""

    problem: Problem
    options: dict[str, Any]
    step: int


def encode_link(problem: Problem, options: Mapping[str, Any], step: int = 0) -> dict[str, str] | None:
    """The query parameters for `st.query_params.from_dict`, or None if the instance is too large."""
    text = json.dumps(problem.to_dict(), separators=(",", ":")).encode()
    if len(text) > MAX_INSTANCE_BYTES:
        return None
    # Packed, because mail and chat programs end a link at a bracket or a quote.
    packed = base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")
    if len(packed) > MAX_LINK_CHARACTERS:
        return None
    return {"instance": packed, **encode_options(options), **({"step": str(step)} if step else {})}


def decode_link(params: Mapping[str, str], prefix: str = "") -> Link | None:
    """None if the URL holds no search. A bad one raises InputError; unknown parameters are ignored.

    An option with `prefix` before its name overrides the one without.
    """
    if "instance" not in params:
        return None
    try:
        problem = instance_from_dict(_unpack(params["instance"]))
        texts = {name: params.get(prefix + name, params.get(name)) for name in LINK_OPTIONS}
        options = {name: _option(name, text) for name, text in texts.items() if text is not None}
        settle(problem, Options(**options))
        return Link(problem, options, _count(params.get("step", "0"), "step"))
    except InputError as error:
        raise InputError(f"This link cannot be opened. {error}") from None


def encode_options(options: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    return {
        prefix + name: str(options[name]).lower() for name in LINK_OPTIONS if options.get(name) is not None
    }


def _option(name: str, text: str) -> Any:
    if name in CHOICES:
        return text
    if name == "cache_size":
        return _count(text, name)
    return {"true": True, "false": False}.get(text.lower(), text)


def _count(text: str, name: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 9):
        raise InputError(f"{name} is {quoted(text)}. Give a whole number from 0 to 999999999.")
    return int(text)


def _unpack(packed: str) -> Any:
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_INSTANCE_BYTES + 1)
        if unpacker.eof and len(text) <= MAX_INSTANCE_BYTES:
            return json.loads(text)
    except (ValueError, zlib.error, RecursionError):
        pass
    raise InputError("Its instance is damaged or cut short. Copy the whole address again.")


def brought_parameters(page: str) -> dict[str, str]:
    """The URL's parameters on the visitor's first look at a page, and none after that.

    Later ones are the page's own, which can come back late and must not undo newer work.
    """
    key = f"{page}-visited"
    is_first_look, st.session_state[key] = key not in st.session_state, True
    return st.query_params.to_dict() if is_first_look else {}


def keep_in_address(page: str, params: Mapping[str, str] | None) -> None:
    """Rewrite the address in place. `st.query_params` would add to the browser's history each time."""
    rewrite = st.components.v2.component("tcbb_address", js=_REWRITE_ADDRESS)
    with st.container(key="address"):
        st.html("<style>div:has(> .st-key-address) {position: absolute}</style>")
        rewrite(key=f"{page}-address", data={"page": page, "query": urlencode(params or {})})


def show_link(params: Mapping[str, str] | None) -> None:
    if params:
        st.caption("This address restores the instance, the options and the step.")
        st.code(f"{st.context.url}?{urlencode(params)}", language=None, width=520)
    else:
        st.caption("This instance does not fit in an address, so share it as a file.")


def show_downloads(trace: Trace, *, key: str, name: str = "search") -> None:
    """A row of download buttons. Each file is built only when its button is pressed."""
    with st.container(horizontal=True):
        for export in EXPORTS:
            st.download_button(
                export.title,
                partial(export.render, trace),
                file_name=name + export.suffix,
                mime=export.mime,
                key=f"{key}-{export.suffix}",
                help=export.purpose,
                on_click="ignore",
                icon=":material/download:",
            )


def upload_trace(*, key: str) -> Trace | None:
    """A file picker for a trace. Gives the trace once, on the run after a good file arrives.

    The caller keeps it. A bad file gets its message here.
    """
    file = st.file_uploader(
        "Trace file",
        key=key,
        help="A .jsonl file from the Trace file button, or from `tcbb solve --trace`.",
    )
    if file is None:
        return None
    seen = f"{key}-seen"
    trace = None
    if st.session_state.get(seen, {}).get("file") != file.file_id:
        st.session_state[seen] = {"file": file.file_id}
        try:
            trace = read_trace(file.getvalue())
        except InputError as error:
            st.session_state[seen]["error"] = str(error)
    if "error" in st.session_state[seen]:
        show_error(st.session_state[seen]["error"])
    return trace
