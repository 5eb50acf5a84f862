import pytest

import bounds


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("0,001", "0.001"),
        ("0,1", "0.1"),
        ("2,5e-6", "2.5e-6"),
        ("10^-6", "1e-6"),
        ("10**(-6)", "1e-6"),
        ("2.5 × 10⁻⁶", "2.5e-6"),
        (r"3\cdot10^{-4}", "3e-4"),
        ("2^-10", "1/1024"),
        ("5%", "0.05"),
        ("0,5 %", "0.005"),
    ],
)
def test_a_misspelled_number_is_refused_with_its_spelling(given, meant):
    with pytest.raises(ValueError, match=f"theta must be .*; write {meant}$"):
        bounds.exponent(3, 2, given)


@pytest.mark.parametrize(("given", "meant"), [("100,000", "100000"), ("10^5", "1e5")])
def test_a_misspelled_integer(given, meant):
    with pytest.raises(ValueError, match=f"n must be .*; write {meant}$"):
        bounds.guarantee(3, 2, given, 3)


@pytest.mark.parametrize("given", ["2-10", "3,5", "10^9", "9^9999", "5%", "9" * 5000 + "%"])
def test_no_spelling_is_offered_that_would_fail_too(given):
    with pytest.raises(ValueError, match="d must be") as caught:
        bounds.S(given, 2)
    assert "write" not in str(caught.value)


@pytest.mark.parametrize(
    "given", ["3e1.5", "2^1.5", "2^0.5", "1e3^2", "1e-100%", "0^-1", "2^(1/3)"]
)
def test_no_spelling_is_offered_that_is_another_number(given):
    with pytest.raises(ValueError, match="value must be") as caught:
        bounds.S(3, 2).__contains__(given)
    assert "write" not in str(caught.value)
