"""Numbers as people write them: 2.1e5, 0,25, 1 234,5, 2 3/8, with or without a unit behind them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal, NamedTuple

from results.errors import InputError
from studies.files.names import shown

Mark = Literal[".", ","]

_GROUPED = r"[1-9]\d{0,2}(?:(?:[ ]\d{3})+|(?:'\d{3})+)(?:[.,]\d+)?"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+]?)\ ?(?:
        (?:(?P<whole>\d{{1,9}})[ -])?(?P<above>\d{{1,9}})/(?P<below>\d{{1,9}})
        | (?P<digits>{_GROUPED}|\d+(?:[.,]\d+)*\.?|[.,]\d+)(?P<exponent>[eE][-+]?\d{{1,4}})?
    )\ ?(?P<unit>(?:[^\W\d_]|["'″”“°º%]).*)?""",
    re.VERBOSE,
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FRACTION_SIGN = re.compile("[¼-¾⅐-⅞]")
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/"})
_PLAIN |= {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # full-width forms


class Written(NamedTuple):
    """A number that has been recognised but not read: `1,250` needs to know its decimal mark."""

    sign: float
    digits: str  # empty for a fraction
    exponent: str
    fraction: float
    unit: str

    @property
    def ambiguous(self) -> bool:
        return not self.exponent and _EITHER.fullmatch(self.digits) is not None

    @property
    def mark(self) -> Mark | None:
        """The decimal mark, if these digits show which it is."""
        marks = [c for c in self.digits if c in ".,"]
        if not marks or self.ambiguous:
            return None
        repeated = marks.count(marks[-1]) > 1
        return "." if (marks[-1] == ".") != repeated else ","

    def value(self, mark: Mark | None) -> float:
        """The number, with `mark` as the decimal mark wherever the digits leave that open."""
        if not self.digits:
            return self.sign * self.fraction
        if self.ambiguous and mark is None:
            raise InputError(
                f"'{self.digits}' could be {float(self.digits.replace(',', '.')):g} "
                f"or {re.sub('[.,]', '', self.digits)}."
            )
        mark = self.mark or mark or "."
        whole, _, decimals = self.digits.replace(" ", "").replace("'", "").partition(mark)
        value = float(f"{re.sub('[.,]', '', whole) or 0}.{decimals}0{self.exponent}")
        if not math.isfinite(value):
            raise InputError(f"{shown(self.digits + self.exponent)} is not a finite number.")
        return self.sign * value


def written(text: str) -> Written | None:
    """None if `text` is not a number followed by nothing or by what might be a unit."""
    if len(text) > 100:
        return None
    if not text.isascii():
        text = _FRACTION_SIGN.sub(lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)
        text = text.translate(_PLAIN)
    match = _NUMBER.fullmatch(" ".join(text.split()))
    if match is None:
        return None
    sign, unit = -1.0 if match["sign"] == "-" else 1.0, match["unit"] or ""
    if match["above"]:
        above, below = int(match["above"]), int(match["below"])
        if below == 0 or (match["whole"] and above >= below):
            return None
        return Written(sign, "", "", int(match["whole"] or 0) + above / below, unit)
    digits = match["digits"]
    several = digits.count(".") + digits.count(",") > 1
    if several and not re.fullmatch(r"[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+(?:,\d+)?)", digits):
        return None
    return Written(sign, digits, match["exponent"] or "", 0.0, unit)


def marks_in(numbers: Iterable[Written | None]) -> set[Mark]:
    return {mark for number in numbers if number and (mark := number.mark)}
