import io
import json

import pytest

import tcbb
from tcbb.export import gantt
from tcbb.formats import samples
from tcbb.formats.controls import for_the_page
from tcbb.formats.draft import Draft, edited, with_roles
from tcbb.formats.schedule import schedule_table
from tcbb.problems import SCHEDULING


def opened(content):
    draft = Draft("test", content)
    draft.open()
    return draft


@pytest.mark.parametrize("problem", SCHEDULING)
def test_each_template_reads_as_its_problem_in_both_formats(problem):
    as_csv, as_xlsx = (
        tcbb.read_instance(io.BytesIO(samples.template(problem, end))) for end in ("csv", "xlsx")
    )
    assert as_csv == as_xlsx
    assert as_csv.problem == problem


@pytest.mark.parametrize("problem", SCHEDULING)
@pytest.mark.parametrize("names", [["Total", "2", "1"], ["same", "same", "p"]])
def test_a_json_instance_survives_the_trip_through_the_table(problem, names):
    data = tcbb.generate(problem, 3).to_dict() | {"job_names": names, "processing_times": [1.234, 2, 3.234]}
    draft = opened(json.dumps(data))
    assert draft.reading(draft.table, draft.presets).instance.to_dict() == data


def test_edits_and_pickers_change_the_instance():
    draft = opened("job,p,x\nA,7,5\nB,,2\nC,1,1\n")
    with pytest.raises(tcbb.InputError, match="Row 3, column p"):
        draft.reading(draft.table, {})
    changes = {
        "edited_rows": {1: {"2": " 3,5"}},
        "deleted_rows": [2],
        "added_rows": [{"2": "4", "3": "9"}, {}],
    }
    instance = draft.reading(with_roles(edited(draft.table, changes), {3: "w"}), {}).instance
    expected = {"processing_times": [7, 3.5, 4], "weights": [5, 2, 9], "job_names": ["A", "B", "J3"]}
    assert instance.to_dict() == {"problem": "qp", **expected}


def test_a_table_with_every_row_deleted_gets_a_message():
    draft = opened("p,w\n7,5\n")
    with pytest.raises(tcbb.InputError, match="no jobs"):
        draft.reading(edited(draft.table, {"deleted_rows": [0]}), {})


@pytest.mark.parametrize("content", ["7,2\n3,6\n", "p\n7\n", "p,w,r\n7,1,3\n", "p;w\n1,234;1\n"])
def test_messages_name_controls_and_not_flags(content):
    draft = opened(content)
    with pytest.raises(tcbb.InputError, match="--") as caught:
        draft.reading(draft.table, {})
    assert "--" not in for_the_page(caught.value)


def test_the_gantt_chart_of_a_long_schedule_is_small_and_covers_it_all():
    data = tcbb.generate("wet", 2_000).to_dict() | {"job_names": [f"<b>{job}" for job in range(2_000)]}
    instance = tcbb.problems.instance_from_dict(data)
    table = schedule_table(tcbb.solve(instance, compiled=False), instance)
    figure = gantt.gantt_figure(table, 1_000, "hours")
    strip = [length for trace in figure.data if trace.yaxis == "y2" for length in trace.x]
    assert len(strip) <= 150 and sum(strip) == sum(data["processing_times"])
    assert figure.layout.yaxis.ticktext[0] == table["name"][1_000].replace("<b>", "&lt;b&gt;")
