import re
import shlex

import pytest

from bounds.output.formats import text
from bounds.output.table import Table, headings, listing
from bounds.values.prose import prose

COMMANDS = [
    "table",
    "table --d 3..7 --k 2 --rivals",
    "exponent --d 5 --k 5 --theta 1e-6,0.001,0.9",
    "exponent --d 3 --k 2 --theta 0.04",
    "prove 'R <= p + p^L' --d 3,5 --k 2",
    "crosscheck --k 2 --n 4 --trials 50 --jobs 1",
]


def words(output):
    return {word.rstrip(":") for word in output.split() if word.strip("-")}


@pytest.mark.parametrize("command", COMMANDS)
def test_text_fits_the_screen_and_loses_no_word(cli, monkeypatch, command):
    whole = cli(*shlex.split(command))[1]
    for columns in (40, 80):
        monkeypatch.setenv("COLUMNS", str(columns))
        narrow = cli(*shlex.split(command))[1]
        assert max(map(len, narrow.splitlines())) <= columns
        assert words(narrow) == words(whole)


def test_a_folded_table_repeats_what_tells_the_rows_apart(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "24")
    lines = cli(*shlex.split("table --d 2,3 --k 2..5 --digits 4"))[1].splitlines()
    assert [line.split() for line in lines[6:10:3]] == [
        ["d", "k", "=", "4", "k", "=", "5"],
        ["3", "1.106", "1.208"],
    ]


def test_only_the_last_column_wraps_and_any_other_makes_a_list():
    rows = [{"id": 1, "words": "one two three four five six seven eight nine ten", "end": "x"}]

    def shown(*fields):
        return text(Table(rows, [listing("T", rows, headings(*fields))], columns=36)).splitlines()

    assert shown("id", "words")[3:] == [
        "1   one two three four five six",
        "    seven eight nine ten",
    ]
    assert shown("words", "end")[1:] == [
        "words: one two three four five six",
        "  seven eight nine ten",
        "end: x",
    ]


def test_a_number_longer_than_the_line_stays_whole(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    assert "0.5193214308507016352836286" in cli(*shlex.split("table --d 3 --k 2 --digits 25"))[1]


def test_prose_hangs_at_its_tab():
    table = Table(
        [], [], prose="proved  \tone two three four\n  five six seven eight nine", columns=24
    )
    assert text(table) == "proved  one two three\n        four\n  five six seven eight\n    nine\n"


def test_decimals_align_and_keep_each_direction(cli):
    lines = cli(*shlex.split("table --d 2,30 --k 2,3 --decimals 3"))[1].splitlines()
    assert [line.split() for line in (lines[3], lines[9])] == [
        ["2", "0.000", "0.386"],
        ["2", "1.000", "1.308"],  # 1.30703..., rounded up
    ]
    assert [m.start() for m in re.finditer(r"\.", lines[9])] == [
        m.start() for m in re.finditer(r"\.", lines[10])
    ]


def test_decimals_get_the_digits_that_they_need(cli):
    out = cli(*shlex.split("table --d 3 --k 2 --decimals 25 --format csv"))[1]
    assert "3,2,0.5193214308507016352836286," in out
    status, _, err = cli(*shlex.split("epsilon --d 3 --k 2 --decimals 60"))
    assert (status, "decimals must be" in err) == (2, True)


def test_a_saving_below_the_last_decimal_is_rounded_down_and_pointed_out(cli):
    out = cli(*shlex.split("epsilon --d 3 --k 2,3 --decimals 7 --grid epsilon --jobs 1"))[1]
    assert out.splitlines()[3].split() == ["3", "0.0000007", "0.0000000"]
    assert "below the last decimal" in out


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("epsilon --format tabular --jobs 1", r"each at its own $\theta$, $c = 0.2$"),
        ("exponent --theta 0.01 --grid bound", "θ = 0.01, c = 0.2"),
        ("ideal --theta 0.7 --depth 2 --grid net --jobs 1", "depth = 2, θ = 0.7, c = 0.2"),
    ],
)
def test_a_grid_names_the_parameters_that_it_has_no_column_for(cli, command, named):
    out = cli(*shlex.split(f"{command} --d 3,4 --k 2 --c 0.2 --digits 3"))[1]
    assert (named in out, "shown" in out, "Binding" in out) == (True, False, False)


@pytest.mark.parametrize(
    ("command", "start"),
    [
        ("epsilon --c best --grid eligibility", "Values of c, "),
        ("epsilon --grid theta", "Values of θ, "),
        ("epsilon --grid epsilon", "The saving ε "),
        ("exponent --theta 0.01 --grid net", "Values of net, "),
    ],
)
def test_a_grids_title_starts_with_its_field(cli, command, start):
    assert cli(*command.split(), "--d=3", "--k=2")[1].startswith(start)


def test_a_last_column_may_be_empty():
    rows = [{"id": 1, "words": ""}]
    assert text(Table(rows, [listing("T", rows, headings("id", "words"))])).endswith("\n1\n")


def test_a_line_does_not_break_inside_a_short_formula():
    table = Table([], [], [prose("The running time is $2^(n + o(n))$ here.")], columns=28)
    assert text(table) == "The running time is\n2^(n + o(n)) here.\n"
