import io
from itertools import product

import pytest

from bounds import csp

CNF = "c café\np cnf 3 2\n1 -2 0\n2 3 0\n"
CLEAN = csp.Instance(3, 2, [[(1, 1), (2, 2)], [(2, 1), (3, 1)]])
HEAD = '{"format": "ppsz-bounds-csp", "version": 1, "n": 2, "d": 3,\n'


def read(text, d=None):
    return csp.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), d)


@pytest.mark.parametrize(
    "data",
    [
        *(
            CNF.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
        ),
        CNF.replace("\n", "\r\n"),
        CNF.replace("\n", "\r"),
        CNF.replace(" ", "\t").replace("\n", "\n\n "),
        CNF.replace("é", "\u2028 1 0 \x85 2 0"),
        CNF + "%\n0\n\n",
        "P CNF 3 2\n1\n-2\n0 2\nc between\n+3 0",
    ],
)
def test_files_as_people_save_them(data):
    assert (read(data), read(data).warnings) == (CLEAN, ())


def test_repeats_tautologies_and_empty_clauses():
    assert read("p cnf 2 2\n1 1 0\n2 -2 0\n").constraints == (((1, 1),),)
    assert csp.solve(read("p cnf 1 1\n0\n"), tries=3).status == "not found"


def test_wrong_counts_warn_and_drop_nothing():
    instance = read("p cnf 2 1\n1 -2 0\n2 3")
    assert instance == CLEAN
    assert len(instance.warnings) == 3


def test_whole_numbers_may_have_a_point():
    assert read(HEAD + '"clauses": [[[1.0, 3.0]]]}') == csp.Instance(2, 3, [[(1, 3)]])


def test_graphs():
    doubled = read("p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 2)
    assert (doubled.n, len(doubled.clauses), doubled.warnings) == (4, 4, ())
    assert len(csp.solve(doubled).assignment) == 4
    assert "first line 3" in read("p col 2 1\ne 1 2\ns 2\n", 3).warnings[0]
    assert csp.solve(read("p edge 1 1\ne 1 1\n", 3), tries=3).status == "not found"


@pytest.mark.parametrize(
    ("text", "d", "message"),
    [
        ("", None, "empty"),
        ("c nothing\n1 2 0", None, "line 2: expected 'p cnf"),
        ("p cnf 2 1\n\n1 x 0", None, "line 3: expected an integer, but found 'x'"),
        ("p cnf 1000000000 1\n", None, "line 1: n must be"),
        ("p cnf 2 1\n1 1000000000 0\n", None, "line 2: n must be"),
        ("p cnf 2 1000000000\n", None, "limit"),
        (CNF + "%\n1 0\n", None, "line 6: there is more"),
        (CNF, 3, "has 2 colours"),
        ("p edge 2 1\ne 1 2\n", None, "--d"),
        ("p edge 2 1\ne 0 1\n", 3, "line 2: numbering starts at 1"),
        ("p edge 2 1\ne 1\n", 3, "line 2: expected 'e U V'"),
        (HEAD + '"clauses": [}', None, "line 2: not valid JSON"),
        (HEAD + '"clauses": [[[1, 1]],\n[[1, 4]]]}', None, "line 3: clause 2: a colour"),
        (HEAD + '"clauses": [[[1, true]]]}', None, "a colour must be a number, not bool"),
        (HEAD + '"clauses": [[[1, 1.5]]]}', None, "a colour must be an integer"),
        (HEAD + '"clauses": [[1, 2]]}', None, "pair"),
        (HEAD + '"clauses": [], "clauses": []}', None, "twice"),
        (HEAD + '"clauses": [], "solution": [1]}', None, "2 colours"),
        (HEAD + '"x": 1}', None, '"clauses" is missing'),
        (HEAD.replace("1", "2") + '"x": 1}', None, "version 2 is newer"),
        ("[" * 100_000, None, "nested"),
        ("{}", None, "no instance"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_broken_files(text, d, message):
    with pytest.raises(ValueError, match=message):
        read(text, d)


def test_both_writers_keep_the_solutions():
    instance = csp.plant(3, 3, 2, seed=1)
    assert read(csp.to_json(instance)) == instance
    encoded = read(csp.to_dimacs(instance))
    expected = tuple(1 + (c == colour) for colour in instance.solution for c in (1, 2, 3))
    assert list(filter(encoded.satisfied_by, product((1, 2), repeat=9))) == [expected]
