import pytest

from tcbb import InputError, generate
from tcbb.formats.typed import as_typed, from_typed
from tcbb.problems import SCHEDULING


@pytest.mark.parametrize("problem", SCHEDULING)
def test_an_instance_survives_being_typed(problem):
    data = generate(problem, 4).to_dict()
    assert (
        from_typed(problem, {key: as_typed(data[key]) for key in SCHEDULING[problem].quantities()}).to_dict()
        == data
    )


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
