import bz2
import gzip
import io
import lzma
import tarfile
from functools import partial
from itertools import product
from random import Random

import pytest

from bounds import csp
from bounds.csp import files
from bounds.numerics.errors import InputError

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
        gzip.compress(CNF.encode("utf-16")),
    ],
)
def test_files_as_people_save_them(data):
    assert (read(data), read(data).warnings) == (CLEAN, ())


def test_repeats_tautologies_and_empty_clauses():
    assert read("p cnf 2 2\n1 1 0\n2 -2 0\n").constraints == (((1, 1),),)
    assert csp.solve(read("p cnf 1 1\n0\n"), tries=3).status == "not found"


def test_more_than_the_header_says_warns_and_drops_nothing():
    instance = read("p cnf 2 1\n1 -2 0\n2 3 0")
    assert (instance, len(instance.warnings)) == (CLEAN, 2)
    assert "says 1 edges, but the file has 3" in read(f"p edge 3 1\n{TRIANGLE}", 3).warnings[0]


def test_a_formula_that_is_cut_short_anywhere_is_refused():
    whole = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0"
    assert csp.solve(read(whole), strength=4).reason == "unsatisfiable"
    for length in range(len("p cnf 2 4"), len(whole)):
        with pytest.raises(InputError, match=r"cut short|found '-'"):
            read(whole[:length])


TRIANGLE, REVERSED = "e 1 2\ne 1 3\ne 2 3\n", "e 2 1\ne 3 1\ne 3 2\n"


@pytest.mark.parametrize("count", [3, 6])
@pytest.mark.parametrize("lines", [TRIANGLE, TRIANGLE + REVERSED])
def test_a_graph_may_list_and_count_each_edge_twice(count, lines):
    graph = read(f"p edge 3 {count}\n{lines}", 2)
    assert (graph, graph.warnings) == (read(f"p edge 3 3\n{TRIANGLE}", 2), ())
    without_an_edge = lines.replace("e 2 3\n", "").replace("e 3 2\n", "")
    with pytest.raises(InputError, match=f"says {count} edges, but the file has 2; .* cut short"):
        read(f"p edge 3 {count}\n{without_an_edge}", 2)


def test_whole_numbers_may_have_a_point():
    assert read(HEAD + '"clauses": [[[1.0, 3.0]]]}') == csp.Instance(2, 3, [[(1, 3)]])


def test_graphs():
    doubled = read("p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 2)
    assert (doubled.n, len(doubled.clauses), doubled.warnings) == (4, 4, ())
    assert len(csp.solve(doubled).assignment) == 4
    assert "first line 3" in read("p col 2 1\ne 1 2\ns 2\n", 3).warnings[0]


@pytest.mark.parametrize(
    ("text", "d", "message"),
    [
        ("", None, "empty"),
        ("c nothing\n1 2 0", None, "line 2: expected 'p cnf"),
        ("p cnf 2 1\n\n1 x 0", None, "line 3: expected an integer, but found 'x'"),
        ("p cnf 1000000000 1\n", None, "line 1: n must be"),
        ("p cnf 2 1\n1 1000000000 0\n", None, "line 2: n must be"),
        ("p cnf 2 1000000000\n", None, "the file has 0"),
        (CNF + "0\n", None, "line 5: a lone 0"),
        (CNF + "%\n1 0\n", None, "line 6: there is more"),
        (CNF, 3, "has 2 colours"),
        ("p edge 2 1\ne 1 2\n", None, "--d"),
        ("p edge 2 1\ne 0 1\n", 3, "line 2: numbering starts at 1"),
        ("p edge 2 1\ne 1\n", 3, "line 2: expected 'e U V'"),
        (HEAD + '"clauses": [}', None, "line 2: not valid JSON"),
        (HEAD + '"clauses": [[[1, 1]],\n[[1, 4]]]}', None, "clause 2: a colour"),
        (HEAD + '"clauses": [[[1, true]]]}', None, "a colour must be a number, not bool"),
        (HEAD + '"clauses": [[[1, 1.5]]]}', None, "a colour must be an integer"),
        (HEAD + '"clauses": [[1, 2]]}', None, "pair"),
        (HEAD + '"clauses": [], "clauses": []}', None, "twice"),
        (HEAD + '"clauses": [], "solution": [1]}', None, "2 colours"),
        (HEAD + '"x": 1}', None, '"clauses" is missing'),
        (HEAD.replace("1", "2") + '"x": 1}', None, "version 2 is newer"),
        ("[" * 100_000, None, "nested"),
        ("{}", None, "no instance"),
        (HEAD + '"clauses": [[[1, ' + "9" * 5000 + "]]]}", None, "too many digits"),
        (HEAD + '"clauses": [[[1, 1e999]]]}', None, "a colour must be an integer"),
        (HEAD + '"x": {"clauses": []}, "clauses": [[], [], [[3, 1]]]}', None, "clause 3"),
        ('<?xml version="1.0"?>\n<instance format="XCSP3" type="CSP"/>', None, "XCSP3"),
        ("p wcnf 2 1 9\n9 1 2 0\n", None, "weighted CNF is not supported"),
        ("c no header\n3 1 0\nh 1 2 0\n", None, "weighted CNF is not supported"),
        ("0 1: (0 2)", 2, "line 1: with d = 2, a value must be an integer from 0 to 1"),
        ("0 1: (0 0)\n\n1 2: (0 1) (1", None, "line 3: expected a whole tuple"),
        ("0 1: (0 0 1)", None, "expected 2 values"),
        ("0 1: 0 0)", None, "expected a tuple"),
        ("0 1: (0 0)\n1 2 (0 0)", None, "line 2: expected a line like"),
        ("0 1: (0 0)\n,: ()", None, "line 2: expected a line like"),
        ("0 1: (0 -1)", None, "a value must be"),
        ("0 " + "9" * 5000 + ": (0 0)", None, "a variable must be"),
        (b"PK\3\4", None, "zip files are not supported"),
        (b"LZIP\1", None, "lzip files are not supported"),
        (b"\x1f\x8b?", None, "cannot unpack"),
        (bz2.compress(bz2.compress(b"p cnf 0 0")), None, "bzip2 file holds a bzip2 file"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_broken_files(text, d, message):
    with pytest.raises(InputError, match=message):
        read(text, d)


PACKERS = {
    "gzip": partial(gzip.compress, mtime=0),
    "bzip2": bz2.compress,
    "xz": partial(lzma.compress, preset=0),
    "lzma": partial(lzma.compress, format=lzma.FORMAT_ALONE, preset=0),
}
EQUAL, UNEQUAL = b"0 1: (0 1) (1 0)\n", b"0 1: (0 0) (1 1)\n"


@pytest.mark.parametrize("name", PACKERS)
def test_compressed_files(monkeypatch, name):
    pack = PACKERS[name]
    packed = pack(CNF.encode("utf-16"))
    assert read(packed) == CLEAN
    assert read(packed + pack(b"") + pack("3 0".encode("utf-16-le"))).clauses[2] == ((3, 1),)
    noise = b"c " + Random(0).randbytes(10_000).hex().encode() + b"\n"
    assert read(pack(noise + UNEQUAL) + pack(noise + EQUAL)) == read(UNEQUAL + EQUAL)
    monkeypatch.setattr(files, "MAX_BYTES", 2**20)
    for large in (pack(bytes(2**21))[:-4], pack(bytes(2**19)) * 3):  # it never gets to the end
        with pytest.raises(InputError, match="unpacked file is larger than 1 MiB"):
            read(large)


@pytest.mark.parametrize("name", PACKERS)
def test_no_part_of_a_compressed_file_is_dropped(name):
    first, second = PACKERS[name](UNEQUAL), PACKERS[name](EQUAL)
    cut_short = [second[:length] for length in range(1, len(second))]
    foreign = [PACKERS["bzip2" if name == "gzip" else "gzip"](EQUAL)]
    damaged = second[:20] + bytes(8) + second[28:]
    for rest in (*cut_short, *foreign, damaged, b"?" + second[1:], EQUAL, bytes(4) + EQUAL):
        with pytest.raises(InputError, match=f"cannot unpack this {name} file"):
            read(first + rest)


@pytest.mark.parametrize("zeros", [3, 4, 8192])
@pytest.mark.parametrize("name", PACKERS)
def test_padding_between_and_after_streams(name, zeros):
    first, second, padding = PACKERS[name](UNEQUAL), PACKERS[name](EQUAL), bytes(zeros)
    for data in (first + padding + second, first + second + padding):
        assert read(data) == read(UNEQUAL + EQUAL)


def test_a_stream_that_gives_little_at_a_time_is_read_whole():
    class Trickle(io.BytesIO):
        def read(self, size):
            return super().read(min(size, 5))

    assert csp.read(Trickle(CNF.encode())) == CLEAN


def test_an_archive_is_named():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a"))
    with pytest.raises(InputError, match="holds a tar file"):
        read(stream.getvalue())


def test_nogood_lists():
    text = "  0   2: (0 0) (1 2) \r\n# remark\n2 1:(2,1)\n3 0:\n"
    clauses = [[(1, 1), (3, 1)], [(1, 2), (3, 3)], [(3, 3), (2, 2)]]
    assert (read(text), read(text).warnings) == (csp.Instance(4, 3, clauses), ())
    assert read(text, 5) == csp.Instance(4, 5, clauses)
    assert read("0 1 2: (0 0 0)") == csp.Instance(3, 2, [[(1, 1), (2, 1), (3, 1)]])


def test_both_writers_keep_the_solutions():
    instance = csp.plant(3, 3, 2, seed=1)
    assert read(csp.to_json(instance)) == instance
    encoded = read(csp.to_dimacs(instance))
    expected = tuple(1 + (c == colour) for colour in instance.solution for c in (1, 2, 3))
    assert list(filter(encoded.satisfied_by, product((1, 2), repeat=9))) == [expected]
