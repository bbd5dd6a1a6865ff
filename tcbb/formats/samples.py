"""The templates, one for each problem, and the samples that the page offers."""

import csv
import json

from tcbb.formats.schedule import xlsx_bytes
from tcbb.problems.generators import generate

TEMPLATES = {
    "wt": """job,processing time (h),weight,due date (h)
Gearbox,6,4,14
Axle,3.5,2,8
Bracket,2,1,5
Housing,8,5,20
Flange,4,3,9
Spindle,5.5,6,16
Cover,1.5,1,24
Pulley,4.5,2,22
""",
    "wet": """due date,122
earliness weight,1
tardiness weight,1

job,processing time
J1,12
J2,26
J3,32
J4,53
J5,56
""",
    "cdd": """due date (min),60

job,processing time (min),earliness weight,tardiness weight
Soup,15,2,5
Roast,45,1,9
Potatoes,25,4,6
Salad,10,6,2
Sauce,8,5,7
Pudding,20,1,1
""",
    "qp": """job,processing time,weight
Report,9,3
Invoice,2,2
Survey,14,7
Poster,6,1
Audit,11,8
Letter,4,3
""",
    "sqp": """job,processing time,weight,initial setup,\
setup to White,setup to Yellow,setup to Red,setup to Blue,setup to Black
White,12,2,1,0,2,2,3,2
Yellow,8,3,2,6,0,2,4,3
Red,10,5,3,9,7,0,5,2
Blue,7,4,3,9,8,6,0,2
Black,5,6,4,14,12,9,8,0
""",
}
_SAMPLES: dict[str, str | tuple[str, int]] = {
    "Workshop orders (wt)": "wt",
    "The paper's example (wet)": "wet",
    "Dinner at the hour (cdd)": "cdd",
    "Office backlog (qp)": "qp",
    "Paint line (sqp)": "sqp",
    "2,000 random jobs (wet)": ("wet", 2_000),
    "A long search: 120 jobs (sqp)": ("sqp", 120),
}
SAMPLE_NAMES = list(_SAMPLES)


def sample(name: str) -> str:
    recipe = _SAMPLES[name]
    return TEMPLATES[recipe] if isinstance(recipe, str) else json.dumps(generate(*recipe).to_dict())


def template(problem: str, ending: str) -> bytes:
    if ending == "csv":
        return TEMPLATES[problem].encode()
    rows = csv.reader(TEMPLATES[problem].splitlines())
    return xlsx_bytes(
        {"Jobs": [[float(cell) if cell[0].isdigit() else cell for cell in row] for row in rows]}
    )
