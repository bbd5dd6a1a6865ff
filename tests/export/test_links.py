import base64
import zlib
from urllib.parse import parse_qsl, quote, urlencode

import pytest

import tcbb
from tcbb.export.links import decode_link, encode_link

GRAPH = tcbb.GraphInstance(arcs=[("<b>&", "Ü #1", 0.5)], start="<b>&", goals=["Ü #1"])
GOOD = encode_link(tcbb.generate("wet", 5), {"cache_size": 3}, 7)


def packed(data):
    return base64.urlsafe_b64encode(zlib.compress(data)).decode()


@pytest.mark.parametrize(
    "problem", [GRAPH, *(tcbb.generate(name, 12) for name in ("wet", "qp", "sqp", "cdd", "wt"))]
)
def test_a_link_restores_the_instance_the_options_and_the_step(problem):
    options = {"algorithm": "astar-mero", "cache_size": 0, "early_exit": False, "allow_unsound": True}
    params = encode_link(problem, {**options, "solved_labels": None, "time_limit": 5}, 42)
    assert all(quote(value) == value for value in params.values())
    link = decode_link(dict(parse_qsl(urlencode(params))))
    assert (link.problem.to_dict(), link.options, link.step) == (problem.to_dict(), options, 42)


def test_a_link_of_the_first_release_still_opens():
    instance = (
        "eNpdyzEKgDAQBdG7_HobV7TIVURCNIsGkijJioV4d7W1nAdzYS_bFCXB4BQFfT1LrSEvVkOSCjM0TNxT"
        "y9S11PUjwR9ivVOBaZgJ4koM-Z3sKWFZ9WWCuuJ_eD_HHyRg"
    )
    link = decode_link({"instance": instance, "preset": "paper", "step": "43", "utm_source": "mail"})
    assert (link.problem.processing_times, link.options, link.step) == (
        (12, 26, 32, 53, 56),
        {"preset": "paper"},
        43,
    )


def test_a_large_instance_has_no_link_and_a_plain_url_holds_none():
    assert encode_link(tcbb.generate("wet", 10_000), {}) is None
    assert decode_link({"utm_source": "mail"}) is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"instance": GOOD["instance"][:-6]}, "damaged or cut short"),
        ({"instance": "é!"}, "damaged or cut short"),
        ({"instance": packed(b" " * 10**6 + b"{}")}, "damaged or cut short"),
        ({"instance": packed(b"[" * 50_000)}, "damaged or cut short"),
        ({"instance": packed(b'{"problem": "qp", "processing_times": [1]}')}, "weights is missing"),
        ({"algorithm": "ida"}, "algorithm is 'ida'"),
        ({"reuse": "literal"}, "does not apply"),
        ({"cache_size": "-1"}, "cache_size is '-1'"),
        ({"early_exit": "maybe"}, "early_exit is 'maybe'"),
        ({"step": "²"}, "step is '²'"),
    ],
)
def test_a_bad_link_gets_a_message(change, message):
    with pytest.raises(tcbb.InputError, match=f"This link cannot be opened.*{message}"):
        decode_link(GOOD | change)
