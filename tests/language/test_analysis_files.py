"""Analysis files, through the public interface: how they are read, and what their mistakes get."""

import pickle
from fractions import Fraction

import mpmath
import pytest

import bounds
from bounds import OwnAnalysis, exponent
from tests.helpers import agrees, rounds_to

PAPERS = 'gain = "f(Q) - f(V^(k-1))"\nloss = "c V^L"\n'
TUNED = """
gain = "f(Q) - f(V^(k-1))"
loss = "c1 V^L"
penalty = "c1"
[parameters]
a = [0, 0.99]
[let]
V = "p + e abamo(p^(k-1), d-1) + (1 - p - e) R^L"
[[piece]]
up_to = "a theta"
let = { c1 = "0", e = "c (1 - a) theta" }
[[piece]]
up_to = "theta"
let = { c1 = "c", e = "c (theta - p)" }
"""
REPEATED = f"""{PAPERS}
[let]
e = "c (theta - p)"
[repeat]
times = 8
start = {{ V = "R" }}
next = {{ V = "p + e abamo(V^(k-1), d-1) + (1 - p - e) V^L" }}
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="mine.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


def in_pieces(*pieces):
    """A file whose gain has these heights up to these ends."""
    parts = (f'[[piece]]\nup_to = "{end}"\nlet.a = "{height}"\n' for end, height in pieces)
    return 'gain = "a"\nloss = 0\n' + "".join(parts)


def test_a_penalty_of_zero_is_a_penalty(saved):
    found = exponent(3, 3, 1, analysis=saved('gain = "1/2"\nloss = 0\npenalty = 0'))
    allowance = exponent(3, 3, 0).privileged_margin
    assert found.formulas["penalty"] == "0"
    assert str(found.epsilon) == str(found.privileged_margin) == str(allowance)


def test_a_piece_ends_at_the_c_that_is_given(saved):
    file = saved(in_pieces(("c S", "c"), ("theta", 0)))
    found = exponent(3, 3, "0.5", analysis=file, eligibility="0.2", digits=20)
    with mpmath.workdps(30):
        assert agrees(found.gain, mpmath.mpf(bounds.S(3, 3, digits=30)) / 25, 20)


@pytest.mark.parametrize("start", ["1/4", "S/4"])
def test_a_thin_and_high_piece_counts(saved, start):
    file = saved(in_pieces((start, 0), (f"{start} + 1e-60", "1e59"), ("theta", 0)))
    assert rounds_to(exponent(3, 3, "0.5", analysis=file).gain, "0.1000000000")


def test_two_files_of_one_name_are_two_analyses(saved, cli):
    files = [saved(f'gain = "{x}"\nloss = 0', f"{x}/idea.toml") for x in ("p", "R")]
    first, second = (exponent(3, 2, "0.5", analysis=file) for file in files)
    assert first.analysis == second.analysis
    assert Fraction(1, 8) in first.gain
    assert rounds_to(second.gain, "0.1931471806")
    both = ",".join(map(str, files))
    status, out, err = cli("exponent", "--d", 3, "--k", 2, "--theta", "0.5", "--analysis", both)
    assert (status, out) == (2, "")
    assert "idea" in err


def test_a_c_just_above_the_limit_is_refused(saved):
    file = saved('gain = "c p"\nloss = 0')
    assert exponent(3, 3, "0.3", analysis=file, eligibility="0.41503749927884381").gain > 0
    with pytest.raises(ValueError, match="eligibility above"):
        exponent(3, 3, "0.3", analysis=file, eligibility="0.41503749927884382")


PLAIN = 'gain = "p"\nloss = 0\n'
USES_A = 'gain = "a"\nloss = 0\n'
REPEAT = USES_A + "[repeat]\n"
ROUNDS = 'times = 2\nstart.a = "p"\nnext.a = "a/2"\n'
PAYS = PLAIN + "penalty = 0\n"
MISTAKES = {
    in_pieces(("2 theta", 1)): 'the last piece must have up_to = "theta"',
    in_pieces(("R/4", 1), ("theta", 0)): "piece 1: up_to is one point, so it cannot depend on R",
    'gain = "(1−p)k−1"\nloss = 0': "in gain: '(1−p)k' is ambiguous; write (1 - p)*k or (1 - p)^k",
    PLAIN + r'note = "below \theta"': "in note: a backslash seems lost before 'heta'",
    PLAIN + r'note = "with \beta and \rho"': "in note: a backslash seems lost before 'eta'",
    PLAIN + r'note = "if $\nu$ is small"': "in note: a backslash seems lost before 'u'",
    USES_A + "[parameters]\na = [1, 0]": "in parameters: the range of a is empty: [1, 0]",
    USES_A + "[parameters]\na = [1, 1]": "the range of a is one point",
    USES_A + "[parameters]\na = 0.5": "in parameters: a needs a range of two numbers",
    USES_A + '[parameters]\na = [0, "theta"]': "an end of the range of a must be a finite decimal",
    USES_A + "[parameters]\na = [0, inf]": "an end of the range of a must be a finite decimal",
    USES_A + "parameters = [0, 1]": "parameters must be a dict",
    USES_A + "[parameters]\na = [0, 1]\nb = [0, 1]": "in parameters: b is never used",
    PLAIN + "let.b = 'a'\nparameters.a = [0, 1]": "in parameters: a is never used",
    USES_A + "[parameters]\n" + "".join(f"{x} = [0, 1]\n" for x in "abeghi"): "at most 4",
    USES_A + "[parameters]\nc = [0, 1]": "in parameters: cannot define 'c'",
    USES_A + "[parameters]\na = [0, 1]\npenalty = 'c'": "move it above [parameters]",
    USES_A + "let.a = 1\nparameters.a = [0, 1]": "a is defined both in let and in parameters",
    'gain = "p^a"\nloss = 0\nparameters.a = [1, 2]': "in gain: the power 'a' may use d, k, L only",
    REPEAT + ROUNDS + 'next.b = "1"': "in repeat: b is in next, but has no start",
    REPEAT + ROUNDS + 'start.b = "1"': "in repeat: b has a start, but is not in next",
    REPEAT + ROUNDS.replace("= 2", "= 51"): "in repeat: times must be an integer from 1 to 50",
    REPEAT + ROUNDS.replace("= 2", "= 2.5"): "in repeat: times must be an integer",
    REPEAT + ROUNDS.replace("times", "time"): "in repeat: unknown key 'time'; write times",
    REPEAT + 'times = 2\nstart = "p"\nnext = "a"': "in repeat: start gives each name a formula",
    REPEAT + ROUNDS + "penalty = 'c'": "move it above [repeat]",
    REPEAT + ROUNDS.replace('"p"', '"b"') + "[let]\nb = 'a'": "start of a cannot use the repeated",
    REPEAT + ROUNDS.replace("a/2", "b"): "in the next value of a: unknown name 'b'",
    REPEAT + ROUNDS.replace("a/2", "a(1-p)"): "in the next value of a: 'a(1-p)' is ambiguous",
    REPEAT + ROUNDS + "[let]\na = 1": "a is defined both in let and in repeat",
    REPEAT + ROUNDS + "[[piece]]\nup_to = 'a'": "up_to cannot use the repeated name a",
    PLAIN + "[repeat]\n" + ROUNDS: "in repeat: no other formula uses a name that is repeated",
    PLAIN + "epsilon_privileged = 'p'": "add the key penalty",
    PAYS + "epsilon_privileged = 'W'": "epsilon_privileged cannot use W",
    PAYS + "epsilon_privileged = 'e'\nlet.e = 'c p'": "epsilon_privileged cannot use c",
    PAYS + "epsilon_privileged = 'a'\nparameters.a = [0, 1]": "epsilon_privileged cannot use a",
    PAYS + "epsilon_privileged = 'b'\nlet.b = 'a'\npiece = [{up_to = 'theta', let.a = 1}]": (
        "epsilon_privileged cannot use a"
    ),
    PAYS + "[let]\nepsilon_privileged = 'p'": "move it above [let]",
    PAYS + "[let]\nepsilon_priv = 'p'": "epsilon_privileged is a key",
}


@pytest.mark.parametrize("text", MISTAKES, ids=MISTAKES.values())
def test_a_mistake_gets_one_line_that_names_the_key(cli, saved, text):
    status, out, err = cli("exponent", "--d", 3, "--k", 3, "--theta", 1, "--analysis", saved(text))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert MISTAKES[text] in err


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("penalty = c R^L", "A formula goes in quotes, and so does other text"),
        ("penalty = 1/2  # half", "A formula goes in quotes, and so does other text"),
        ('let = { a = c, b = "1" }', "A formula goes in quotes"),
        (r'penalty = "c \cdot p"', "Text with a backslash goes in single quotes"),
        ("penalty = “c”", 'Write straight quotes ("), not curly ones'),
        ("penalty = ‘c’", "Write straight quotes ('), not curly ones"),
        ('penalty\u00a0= "c"', "That line has a no-break or other odd space; retype it"),
        ('penalty =\u00a0"c"', "That line has a no-break or other odd space; retype it"),
        ('[let]\nΔ = "1/2"', 'A Greek name goes in quotes, as in "Δ" = "1/2"'),
        ("loss = 1", None),
        ('penalty = "c', None),
        ("[let", None),
    ],
)
def test_advice_on_toml_is_given_only_where_it_is_right(saved, line, advice):
    with pytest.raises(ValueError, match="no TOML") as caught:
        exponent(3, 3, 1, analysis=saved(f"{PLAIN}{line}\n"))
    assert str(caught.value).endswith(f"). {advice}" if advice else ")")


def test_a_greek_name_and_a_note_with_tabs_and_lines_are_read(saved):
    text = 'gain = "Δ"\nloss = 0\nnote = """one\n\tup\tand\nuse"""\n[let]\n"Δ" = "1/2"'
    assert Fraction(1, 2) in exponent(3, 3, 1, analysis=saved(text)).gain
    assert OwnAnalysis(0, 0, note="one\n\tup\tand \nuse").note == "one up and use"
    assert OwnAnalysis(0, 0, note=r"below \theta").note == r"below \theta"


def idea(**changes):
    given = {"let": {"e": "c (b - p)"}, "parameters": {"a": (0, "0.99"), "b": (-1, 1)}}
    return OwnAnalysis("a e", "0", **given | changes)


def test_a_fixed_parameter_moves_into_let():
    free = idea()
    assert free.parameters == {"a": (0, Fraction("0.99")), "b": (-1, 1)}
    half = free.with_let({"a": 5e-6})
    assert (list(half.parameters), half.formulas["let"]["a"]) == (["b"], "5e-6")
    whole = half.with_let({"b": "-0.5", "e": "b p"})
    assert whole.parameters == {}
    assert whole.formulas["let"] == {"e": "b*p", "a": "5e-6", "b": "-0.5"}
    assert (free.uses_c, whole.uses_c, whole.has_penalty) == (True, False, False)
    assert free == idea() == free.with_let({})


@pytest.mark.parametrize(
    ("let", "message"),
    [
        ({"a": 1}, r"a must lie in \[0, 0.99\], not '1'"),
        ({"a": "c"}, "the parameter a must be a finite decimal"),
        ({"z": 1}, "'z' is no parameter and no name of let; it has a, b, e$"),
        ({"e": "b +"}, "in the analysis own: in the definition of e"),
    ],
)
def test_a_bad_replacement_is_refused(let, message):
    with pytest.raises(ValueError, match=message):
        idea().with_let(let)


def test_an_analysis_is_equal_by_its_content_and_survives_a_pickle():
    repeat = {"times": 2, "start": {"e": "b"}, "next": {"e": "e W"}}
    different = [
        idea(),
        idea(name="other"),
        idea(note="a note"),
        idea(penalty=0),
        idea(penalty=0, epsilon_privileged="p"),
        idea(parameters={"a": (0, 1), "b": (-1, 1)}),
        idea(let=None, repeat=repeat),
        idea(let=None, repeat=repeat | {"times": 3}),
        idea().with_let({"a": 2e-7}),
    ]
    assert len(set(different)) == len(different)
    assert [pickle.loads(pickle.dumps(each)) for each in different] == different
    assert idea(let={"e": "c*(b-p)"}) in set(different)
    assert all(each.uses_c for each in different)


def test_the_new_keys_stand_in_the_formulas_only_where_they_are_used():
    assert list(idea().formulas) == ["gain", "loss", "penalty", "let", "pieces"]
    repeat = {"times": 2, "start": {"V": 1}, "next": {"V": "2V(p) R"}}
    own = OwnAnalysis("V", 0, "c", repeat=repeat, epsilon_privileged="p R")
    assert own.formulas["repeat"] == {"times": 2, "start": {"V": "1"}, "next": {"V": "2*V*R"}}
    assert own.formulas["epsilon_privileged"] == "p*R"
    assert OwnAnalysis(**own.formulas) == own


def test_a_doubtful_power_is_quoted_as_typed_and_with_the_users_names():
    with pytest.raises(ValueError, match=r"'W\^L\(1\+a\)' is ambiguous; write W\^L\*\(1 \+ a\)"):
        bounds.OwnAnalysis("c W^L(1+a)", 0, let={"a": 0})
