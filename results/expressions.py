"""Arithmetic typed by users: it can compute, and do nothing else.

Only the syntax listed here gets past `parse`. It has no loops and every number is a float, so the cost
of an expression is bounded by its length.
"""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from simpleeval import SimpleEval

from results.errors import InputError, suggestion

MAX_LENGTH = 10_000  # characters
MAX_DEPTH = 200  # operations inside one another; a sum of n terms is n deep


class Function(NamedTuple):
    compute: Callable[..., Any]  # on numbers and on arrays alike
    fewest: int = 1  # arguments
    most: int = 1


def _round(x: Any, digits: Any = 0.0) -> Any:
    """Halves go away from zero, as in a spreadsheet."""
    scale = np.power(10.0, digits)
    return np.sign(x) * np.floor(np.abs(x) * scale + 0.5) / scale


FUNCTIONS: Mapping[str, Function] = {
    "abs": Function(np.abs),
    "sign": Function(np.sign),
    "sqrt": Function(np.sqrt),
    "exp": Function(np.exp),
    "ln": Function(np.log),
    "log": Function(np.log),
    "log10": Function(np.log10),
    "sin": Function(lambda x: np.sin(np.radians(x))),
    "cos": Function(lambda x: np.cos(np.radians(x))),
    "tan": Function(lambda x: np.where(np.mod(x, 180) == 90, np.nan, np.tan(np.radians(x)))[()]),
    "asin": Function(lambda x: np.degrees(np.arcsin(x))),
    "acos": Function(lambda x: np.degrees(np.arccos(x))),
    "atan": Function(lambda x: np.degrees(np.arctan(x))),
    "atan2": Function(lambda y, x: np.degrees(np.arctan2(y, x)), 2, 2),
    "sinh": Function(np.sinh),
    "cosh": Function(np.cosh),
    "tanh": Function(np.tanh),
    "degrees": Function(np.degrees),
    "radians": Function(np.radians),
    "floor": Function(np.floor),
    "ceil": Function(np.ceil),
    "frac": Function(lambda x: x - np.floor(x)),
    "round": Function(_round, 1, 2),
    "min": Function(lambda *xs: reduce(np.minimum, xs), 2, 100),
    "max": Function(lambda *xs: reduce(np.maximum, xs), 2, 100),
}
CONSTANTS: Mapping[str, float] = {"pi": math.pi, "true": True, "false": False}

_OPERATORS: dict[type, Callable[..., Any]] = {
    # Subtracting zero refuses text, which `+` would join.
    ast.Add: lambda a, b: a - 0.0 + b,
    ast.Sub: operator.sub,
    ast.Mult: lambda a, b: (a - 0.0) * b,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: lambda a, b: (a - 0.0) % b,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Not: operator.not_,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.In: lambda x, choices: x in choices,
    ast.NotIn: lambda x, choices: x not in choices,
}
_SYNTAX = (
    *_OPERATORS, ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.And, ast.Or, ast.Compare, ast.IfExp, ast.Name,
    ast.Load,
)  # fmt: skip
_COMPUTE = {name: function.compute for name, function in FUNCTIONS.items()}
_QUOTED = r"""'[^']*'|"[^"]*\""""


@dataclass(frozen=True)
class Expression:
    text: str
    names: frozenset[str]  # the variables; neither functions nor `pi`
    tree: ast.expr = field(compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return parse, (self.text,)

    def evaluate(self, values: Mapping[str, Any]) -> float | bool | str:
        """The value for one case."""

        def lookup(node: ast.Name) -> Any:
            if node.id in CONSTANTS:
                return CONSTANTS[node.id]
            if node.id not in values:
                raise self._unknown(node.id, values)
            value = values[node.id]
            if isinstance(value, str | bool):
                return value
            if not hasattr(value, "__float__") or math.isnan(value):
                raise InputError(f"{_shown(self.text)} needs a number for '{node.id}', which has none.")
            return float(value)

        try:
            with np.errstate(all="raise", under="ignore"):
                found = _OneCase(_OPERATORS, _COMPUTE, lookup).eval(self.text, self.tree)
        except TypeError:
            raise InputError(f"{_shown(self.text)} does arithmetic on text{self._at(values)}.") from None
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            found = math.nan
        if isinstance(found, str):
            return found
        if isinstance(found, bool | np.bool_):
            return bool(found)
        if not math.isfinite(found):
            raise InputError(f"{_shown(self.text)} is not a finite number{self._at(values)}.")
        return float(found)

    def evaluate_columns(
        self, columns: Mapping[str, Any], shape: int | tuple[int, ...]
    ) -> NDArray[np.float64]:
        """The value for many cases at once: NaN where it is not finite, 1 and 0 for true and false.

        `columns` holds floats or texts: anything that broadcasts to `shape`.
        """

        def lookup(node: ast.Name) -> Any:
            if node.id in CONSTANTS:
                return np.float64(CONSTANTS[node.id])
            if node.id not in columns:
                raise self._unknown(node.id, columns)
            return np.asarray(columns[node.id])

        try:
            with np.errstate(all="ignore"):
                found = _ManyCases(_COLUMN_OPERATORS, _COMPUTE, lookup).eval(self.text, self.tree)
            found = np.broadcast_to(np.asarray(found, dtype=float), shape)
        except (TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{_shown(self.text)} uses text where a number is needed.") from None
        return np.where(np.isfinite(found), found, np.nan)

    def with_values(self, values: Mapping[str, float], digits: int) -> str:
        """The text with some of its names replaced by numbers."""

        def number(match: re.Match[str]) -> str:
            if match[0] not in values:
                return match[0]
            text = f"{values[match[0]]:.{digits}g}"
            return f"({text})" if text.startswith("-") else text

        return re.sub(rf"{_QUOTED}|(?<![\w.])[^\W\d]\w*\b(?!\s*\()", number, self.text)

    def _unknown(self, name: str, known: Mapping[str, Any]) -> InputError:
        return InputError(f"Unknown name '{name}' in {_shown(self.text)}.{suggestion(name, known)}")

    def _at(self, values: Mapping[str, Any]) -> str:
        used = [(name, values[name]) for name in sorted(self.names) if name in values]
        shown = ", ".join(f"{n} = {v:g}" if isinstance(v, float) else f"{n} = {v!r}" for n, v in used)
        return f" at {shown}" if shown else ""


@lru_cache(maxsize=4096)
def parse(text: str) -> Expression:
    """`^` and `**` are both power, and angles are in degrees."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"{_shown(text)} has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    text = " ".join(text.strip().splitlines())
    if not text:
        raise InputError("The expression is empty.")
    if "#" in re.sub(_QUOTED, "", text):
        raise InputError(f"{_shown(text)} holds a '#', which has no meaning in an expression.")
    # Python's own `^` binds more weakly than `*`, so it is replaced before the text is parsed.
    source = re.sub(rf"{_QUOTED}|\^", lambda match: "**" if match[0] == "^" else match[0], text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"{_shown(text)} cannot be read as an expression.{_hint(text, error)}") from None
    return Expression(text, frozenset(_checked_names(tree, text, 0)) - set(CONSTANTS), tree)


def _shown(text: str) -> str:
    return f"'{text}'" if len(text) <= 120 else f"'{text[:100]}...'"


def _hint(text: str, error: Exception) -> str:
    if isinstance(error, RecursionError | MemoryError) or "too many" in str(error):
        return f" It is nested more than {MAX_DEPTH} deep."
    if text.count("(") != text.count(")"):
        return " Its brackets do not match."
    if re.search(r"(?<![<>=!])=(?!=)", text):
        return " Write only the right-hand side of a formula, and '==' to test for equality."
    if re.search(r"(?<![\w.])\d+\.?\d*\s*(?![eE][-+]?\d)(?!and\b|or\b|if\b|else\b|in\b)[^\W\d]", text):
        return " A product needs '*', and numbers in an expression take no unit."
    return ""


def _checked_names(node: ast.AST, text: str, depth: int) -> set[str]:
    """The names below `node`, having refused all but arithmetic. Whole numbers become floats."""
    if depth > MAX_DEPTH:
        raise InputError(f"{_shown(text)} is nested more than {MAX_DEPTH} deep.")
    children: list[ast.AST] = list(ast.iter_child_nodes(node))
    match node:
        case ast.Name(id=name):
            return {name}
        case ast.Constant(value=bool() | str()):
            return set()
        case ast.Constant(value=int() | float() as number):
            node.value = float(number) if number < 1e308 else math.inf
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if name not in FUNCTIONS:
                raise InputError(f"Unknown function '{name}' in {_shown(text)}.{suggestion(name, FUNCTIONS)}")
            if not FUNCTIONS[name].fewest <= len(arguments) <= FUNCTIONS[name].most:
                raise InputError(f"{name} cannot take {len(arguments)} argument(s), in {_shown(text)}.")
            children = list(arguments)
        case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.List(elts=items) | ast.Tuple(elts=items)]):
            children = [left, *items]
        case ast.In() | ast.NotIn():
            raise InputError(f"'in' needs a list such as [4, 8], in {_shown(text)}.")
        case ast.Tuple():
            raise InputError(f"{_shown(text)} holds a stray comma. Write decimals with a point: 0.5.")
        case _ if not isinstance(node, _SYNTAX):
            part = f"{_shown(ast.unparse(node))} in " if ast.unparse(node) not in ("", text) else ""
            raise InputError(f"{part}{_shown(text)} is not allowed: an expression is arithmetic only.")
    names: set[str] = set()
    for child in children:
        names |= _checked_names(child, text, depth + 1)
    return names


class _OneCase(SimpleEval):
    def __init__(self, operators: Any, functions: Any, names: Any) -> None:
        super().__init__(operators, functions, names)
        self.nodes[ast.List] = self.nodes[ast.Tuple] = lambda node: [self._eval(item) for item in node.elts]


def _missing(x: Any) -> Any:
    return np.asarray(x != x)


_COLUMN_OPERATORS = _OPERATORS | {
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: lambda a, b: np.mod(a - 0.0, b),
    ast.Pow: np.power,
    ast.Not: lambda x: 1.0 - np.abs(np.sign(x - 0.0)),
    ast.In: lambda x, choices: reduce(np.logical_or, (x == choice for choice in choices), False),
    ast.NotIn: lambda x, choices: reduce(np.logical_and, (x != choice for choice in choices), True),
}


class _ManyCases(_OneCase):
    """Decides row by row. Truth is 1 or 0, or NaN where it rests on a missing value."""

    def _eval_ifexp(self, node: ast.IfExp) -> Any:
        test = self._eval(node.test)
        chosen = np.where(test, self._eval(node.body), self._eval(node.orelse))
        return chosen if chosen.dtype.kind in "UO" else np.where(_missing(test), np.nan, chosen)

    def _eval_boolop(self, node: ast.BoolOp) -> Any:
        found, *others = (self._eval(value) for value in node.values)
        for other in others:
            settled = found == 0 if isinstance(node.op, ast.And) else found != 0
            found = np.where(settled | _missing(found), found, other)
        return found

    def _eval_compare(self, node: ast.Compare) -> Any:
        sides = [self._eval(side) for side in (node.left, *node.comparators)]
        found: Any = 1.0
        for test, left, right in zip(node.ops, sides, sides[1:], strict=False):
            holds = self.operators[type(test)](left, right)
            found = found * np.where(_missing(left) | _missing(right), np.nan, holds)
        return found
