import copy
import json
import pickle

import pytest

from bounds.values.prose import joined, pieces, prose

TYPED = r"$x^2$ `rm` {} $"


def test_marks_do_not_show():
    text = prose("If $d ≥ 3$, run `verify`.")
    assert text == "If d ≥ 3, run `verify`."
    assert json.dumps(text) == json.dumps("If d ≥ 3, run `verify`.")
    assert pieces(text) == [
        (" ", "If "), ("$", "d ≥ 3"), (" ", ", run "), ("`", "`verify`"), (" ", "."),
    ]  # fmt: skip


def test_a_value_is_never_read_for_marks():
    formula = prose("$θ$")
    for text in (prose("$θ${}", TYPED), formula + TYPED, joined("", [formula, TYPED])):
        assert pieces(text) == pieces(prose(text)) == [("$", "θ"), (" ", TYPED)]
    assert pieces(TYPED + formula) == [(" ", TYPED), ("$", "θ")]


def test_marks_survive_a_slice_a_template_and_a_worker():
    text = prose("so $a + b$ {}", TYPED)
    assert pieces(prose("{}: {}", 1, text[3:6])) == [(" ", "1: "), ("$", "a +")]
    assert pieces(pickle.loads(pickle.dumps(text))) == pieces(copy.deepcopy(text)) == pieces(text)


@pytest.mark.parametrize("arguments", [("$x",), ("{}",), ("$x = {}$", 1)])
def test_a_slip_in_a_template_is_an_error(arguments):
    with pytest.raises(ValueError, match="not closed"):
        prose(*arguments)
