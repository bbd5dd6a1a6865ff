import pytest

from tcbb import InputError, generate
from tcbb.formats.typed import as_typed, from_typed, typed_keys
from tcbb.problems import SCHEDULING


def retyped(data, **changed):
    texts = {key: as_typed(key, data.get(key)) for key in typed_keys(data["problem"])}
    others = {"objective": data["objective"]} if "objective" in data else {}
    return from_typed(data["problem"], texts | changed, **others).to_dict()


@pytest.mark.parametrize("problem", SCHEDULING)
def test_an_instance_survives_being_typed(problem):
    data = generate(problem, 4).to_dict()
    assert retyped(data) == data


def test_gaps_ratios_and_precedences_can_be_typed():
    data = retyped(
        generate("general", 3).to_dict(), deadlines="- 1000/3 -", precedences="1 < 3; J2 before J1"
    )
    assert (data["deadlines"], data["precedences"]) == ([None, "1000/3", None], [[0, 2], [1, 0]])
    assert retyped(data) == data
    for text in ("1 3", "0 before 1", "1 before 4"):
        with pytest.raises(InputError, match="Write each as 1 before 2, with jobs from 1 to 3"):
            retyped(data, precedences=text)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("processing_times", "1 two 3", "processing_times has 'two'"),
        ("processing_times", "1,5 2,5", "decimal commas"),
        ("processing_times", "", "0 jobs"),
        ("processing_times", "1 nan", "processing_times"),
        ("due_date", "1 2", "Give one number"),
        ("due_date", "-1", "negative"),
    ],
)
def test_a_bad_field_is_named(key, text, message):
    with pytest.raises(InputError, match=message):
        from_typed("wet", dict.fromkeys(SCHEDULING["wet"].quantities(), "1") | {key: text})
