import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from results.errors import InputError
from results.expressions import MAX_DEPTH, MAX_LENGTH, parse

VALUES = {"x": 3, "y": 0.5, "ends": "open"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 * x^2", 18),
        ("-x^2 + 1", -8),
        ("2^3**2", 512),
        ("2^-1", 0.5),
        ("7 / 2 + 7 // 2 + 7 % 2", 7.5),
        ("sin(30) + cos(60) + tan(45)", 2),
        ("atan(1) + atan2(1, 0) + asin(y)", 165),
        ("ln(exp(2)) + log10(1000)", 5),
        ("frac(2.25) + floor(2.7) + ceil(2.1) + round(2.5) + round(0.126, 2)", 8.38),
        ("min(x, y, 1) + max(x, 4) + abs(-1)", 5.5),
        ("1 if ends == 'open' and 0 < y < x else 2", 1),
        ("1 if ends in ['closed', 'a^b'] or not x > 2 else 2", 2),
        ("x not in (1, 2)", 1),
        ("x\n + 1", 4),
        ("0 if x == 3 else 1 / (x - 3)", 0),
        ("2 * pi", math.tau),
    ],
)
def test_one_case_and_many_agree_with_arithmetic(text, expected):
    assert parse(text).evaluate(VALUES) == pytest.approx(expected)
    columns = {"x": np.full(2, 3.0), "y": 0.5, "ends": np.array(["open"] * 2, dtype=object)}
    assert parse(text).evaluate_columns(columns, 2) == pytest.approx([expected] * 2)


def test_names_and_pickling():
    expression = pickle.loads(pickle.dumps(parse("a * sin(b) + pi + (c == 'd')")))
    assert expression.names == {"a", "b", "c"}
    assert parse("'a^b' if true else 'c'").evaluate({}) == "a^b"


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "open('file')",
        "x.real",
        "x[0]",
        "[i for i in x]",
        "(lambda: 1)()",
        "f'{x}'",
        "(x := 1)",
        "1; 2",
        "import os",
        "1 << 99",
        "[1] * 9",
        "min(*x)",
        "round(x, ndigits=1)",
        "1j",
        "None",
        "x in y",
        "x # + y",
        "",
    ],
)
def test_only_arithmetic_is_parsed(text):
    with pytest.raises(InputError):
        parse(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("9^9^9^9", "not a finite number"),
        ("1" + "0" * 400, "not a finite number"),
        ("1 / (x - 3)", "not a finite number at x = 3"),
        ("(-8)^y", "not a finite number"),
        ("sqrt(-x)", "not a finite number"),
        ("tan(90)", "not a finite number"),
        ("ends * 99999999999", "arithmetic on text"),
        ("ends + ends", "arithmetic on text"),
        ("'%9999999999d' % 1", "arithmetic on text"),
        ("end + 1", "Did you mean 'ends'"),
        ("sqr(x)", "Did you mean 'sqrt'"),
        ("sqrt(x, y)", "cannot take 2"),
        ("0,5 * x", "comma"),
        ("2 x", r"needs '\*'"),
        ("k = 2", "right-hand side"),
        ("(x + 1", "brackets"),
        ("1" + "+1" * (MAX_DEPTH + 1), "nested"),
        ("(" * 999 + "1" + ")" * 999, "nested"),
        ("1" * (MAX_LENGTH + 1), "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text).evaluate(VALUES)


def test_a_missing_value_spoils_only_the_rows_that_need_it():
    columns = {"x": np.array([1, np.nan, 0, -1]), "y": np.array([np.nan, 1, 1, 1])}
    found = parse("1 / x if x >= 0 else y").evaluate_columns(columns, 4)
    np.testing.assert_equal(found, [1, np.nan, np.nan, 1])


def test_numbers_put_into_a_text_keep_its_meaning():
    text = parse("a^2 + e * 1e5 + aa + exp(0) * exp + (t == 'a')").with_values({"a": -3, "e": 2, "exp": 4}, 5)
    assert parse(text).evaluate({"aa": 1, "t": "a"}) == 9 + 2e5 + 1 + 4 + 1


PIECES = [
    *"xy+-*/^%(),<.'[] ",
    "ends",
    "0",
    "2",
    "1e300",
    "sqrt(",
    "min(",
    " if ",
    " else ",
    " and ",
    "not ",
    "==",
]


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join))
def test_any_text_gives_a_finite_value_or_an_input_error(text):
    try:
        found = parse(text).evaluate(VALUES)
    except InputError:
        return
    assert isinstance(found, str) or math.isfinite(found)
