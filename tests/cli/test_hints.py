"""The likeliest mistakes get a pointer to what was meant."""

import shlex

import pytest


@pytest.mark.parametrize(
    ("command", "status", "hint"),
    [
        ("epsilon --d 3 --k 2 --theta 0.1", 2, "use `exponent`"),
        ("integrate log2(1+R) --d 3 --k 2", 2, "write f(q)"),
        ("prove 'R > 0' --d 3 --k 2", 1, "Ranges include their ends"),
        ("verify Lemma 26 --d 3 --k 2 --jobs 1", 0, "Lemma 26 restates Lemma 20."),
    ],
)
def test_a_hint(cli, command, status, hint):
    found, out, err = cli(*shlex.split(command))
    assert (found, hint in out + err) == (status, True)


def test_no_hint_where_none_applies(cli):
    assert "Ranges" not in cli("prove", "R > 2", "--d", 3, "--k", 2)[1]
    assert "restates" not in cli("verify", "factor-printed", "--jobs", 1)[1]
