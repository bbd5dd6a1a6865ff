"""The templates, one for each problem, and the samples that the page offers."""

import csv
import json

from tcbb.formats.schedule import xlsx_bytes
from tcbb.problems import SCHEDULING
from tcbb.problems.generators import generate
from tcbb.problems.wt import WtInstance

_SAMPLES: dict[str, str | tuple[str, int]] = {
    **{f"{kind.sample_title} ({name})": kind.sample for name, kind in SCHEDULING.items()},
    "2,000 random jobs (wet)": ("wet", 2_000),
    "A long search: 120 jobs (sqp)": ("sqp", 120),
}
# Tardiness is what most visitors come with, so the page opens on it.
SAMPLE_NAMES = sorted(_SAMPLES, key=lambda name: _SAMPLES[name] != WtInstance.sample)


def sample(name: str) -> str:
    recipe = _SAMPLES[name]
    return recipe if isinstance(recipe, str) else json.dumps(generate(*recipe).to_dict())


def template(problem: str, ending: str) -> bytes:
    if ending == "csv":
        return SCHEDULING[problem].sample.encode()
    rows = csv.reader(SCHEDULING[problem].sample.splitlines())
    return xlsx_bytes(
        {"Jobs": [[float(cell) if cell[0].isdigit() else cell for cell in row] for row in rows]}
    )
