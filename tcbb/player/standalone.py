"""The player as a web page of its own."""

import json

from tcbb.player import assets
from tcbb.replay.script import build_script
from tcbb.trace import Trace

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>A search, replayed by tcbb</title>
<style>
body {{ margin: 12px; }}
body > .tp {{ --tp-height: calc(100vh - 24px); }}
@media (prefers-color-scheme: dark) {{ body {{ background: #11161d; }} }}
{css}
</style>
<body>
<noscript>This replay needs JavaScript.</noscript>
<script>{plotly}</script>
<script type="module">
{javascript}
mountPage("{script}", {options});
</script>
</html>
"""


def standalone_html(trace: Trace, step: int = 0, *, charts: bool = True) -> str:
    """The replay as one web page that needs no network, and opens at `step`.

    The charts' library is most of its size.
    """
    return _PAGE.format(
        css=assets.css(),
        plotly=assets.plotly() if charts else "",
        javascript=assets.javascript(),
        script=assets.pack_script(build_script([trace])),
        options=json.dumps({"charts": charts, "step": step}),
    )
