"""`bounds.to_json` writes what the matching command writes."""

import json
from dataclasses import replace

import pytest

import bounds
from tests.check.rows import EXAMPLES, check_bytes, example, written
from tests.helpers import ROOT

FIVE = ROOT / "tests" / "data" / "five.json"
CHECKED = {
    "table --d 3,4 --k 2": lambda: [bounds.S(3, 2), bounds.base(4, 2)],
    "table --d 3 --k 2 --height 5 --digits 20": lambda: bounds.error(3, 2, height=5, digits=20),
    "table --d 3 --k 2 --strength 40": lambda: bounds.S(3, 2, strength=40),
    "exponent --d 3 --k 2 --theta 0,1/3": lambda: (bounds.exponent(3, 2, x) for x in (0, "1/3")),
    "exponent --d 3 --k 2 --theta 0.3 --eligibility 0.2 --analysis deep": lambda: bounds.exponent(
        3, 2, "0.3", eligibility="0.2", analysis="deep"
    ),
    "table --d 3 --k 2 --solutions many": lambda: bounds.base(3, 2, solutions="many"),
    "epsilon --d 3 --k 3 --solutions many --jobs 1": lambda: bounds.epsilon(3, 3, solutions="many"),
    "exponent --d 3 --k 3 --theta 0.3 --analysis averaged --eligibility 0.1": lambda: (
        bounds.exponent(3, 3, "0.3", analysis="averaged", eligibility="0.1")
    ),
    "epsilon --d 3 --k 2 --jobs 1": lambda: bounds.epsilon(3, 2),
    f"epsilon --d 3 --k 3 --jobs 1 --analysis {example('ramp')}": lambda: bounds.epsilon(
        3, 3, analysis=EXAMPLES / "ramp.toml"
    ),
    "integrate c*W --d 3 --k 2 --theta 0.2 --p 0..theta": lambda: bounds.integrate(
        "c*W", 3, 2, theta="0.2", p=(0, "theta")
    ),
}
OTHERS = {
    "ideal --d 3 --k 2 --theta 0.3": lambda: bounds.ideal(3, 2, "0.3"),
    "prove R>=p --d 3 --k 2": lambda: bounds.prove("R>=p", 3, 2),
    "verify prop-23 --d 3 --k 2 --jobs 1": lambda: bounds.verify("prop-23", d=3, k=2),
    f"success {FIVE} --strength 1": lambda: bounds.success(bounds.csp.read(FIVE), 1),
}


@pytest.mark.parametrize("command", CHECKED | OTHERS, ids=lambda command: command[:40])
def test_the_text_is_the_commands(command):
    text = bounds.to_json((CHECKED | OTHERS)[command]())
    assert text == written(command)
    verdicts = {row.verdict for row in check_bytes(text.encode())}
    assert verdicts == {"confirmed" if command in CHECKED else "unsupported"}


def test_a_simulation_has_several_rows():
    result = bounds.simulate(3, 2, n=12, runs=2, seed=1)
    command = "simulate --d 3 --k 2 --n 12 --runs 2 --seed 1 --jobs 1"
    assert bounds.to_json(result) == written(command)


def test_a_result_is_written_as_it_stands():
    S = bounds.S(3, 2)
    forged = replace(S, lower=S.lower + 1, upper=S.upper + 1)
    assert json.loads(bounds.to_json(forged))["rows"][0]["S"]["lower"].startswith("1.519")
    assert bounds.check(forged)[0].reason == "S is too high"


def test_what_is_no_result():
    for wrong in (3, "rows.json", [{"d": 3}], None):
        with pytest.raises(TypeError, match="no result"):
            bounds.to_json(wrong)
    with pytest.raises(ValueError, match="empty"):
        bounds.to_json([])
