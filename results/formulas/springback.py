"""Spring-back in cold coiling, from the inner diameter on the tool, D1, to the released one, D2, and back."""

import numpy as np

from results.formulas.formula import Floats, Formula, Term

_MODELS = ("springback",)
_PAPER = "Zani and Solazzi, Eng 5 (2024) 1696"
_HARDENING = 0.1


def _released_index(D1: Floats, d: Floats, a1: Floats, a2: Floats) -> Floats:
    """the smaller root c of D1 / d + 1 = a1 * exp(a2 * c) * (c + 1)"""
    from scipy.special import lambertw

    root = lambertw(a2 * (D1 / d + 1) * np.exp(a2) / a1)
    return np.where(root.imag == 0, root.real / a2 - 1, np.nan)


def _recovery(x: Floats) -> Floats:
    """3 * 2^(1 - m) / (m + 2) * x^(1 - m) - 8 * (1 - m) / (m + 2) * x^3, with m = 0.1, for x < 0.5"""
    m = _HARDENING
    return np.where(x < 0.5, (3 * (2 * x) ** (1 - m) - 8 * (1 - m) * x**3) / (m + 2), np.nan)


def _tool_x(x2: Floats) -> Floats:
    """the root x of x = x2 * (1 - recovery(x))"""
    from scipy.optimize.elementwise import find_root

    return find_root(lambda x, x2: x - x2 * (1 - _recovery(x)), (0.0, 0.5 - 1e-12), args=(x2,)).x


def _exponentials(name: str, a1: str, a2: str, largest: str, note: str, default: bool) -> tuple[Formula, ...]:
    terms: dict[str, Term] = {"a1": a1, "a2": a2}
    if "stainless" in a1:
        terms["stainless"] = (
            "material in ['stainless_302', 'stainless_316', 'stainless_17_7']",
            "E < 196000",
        )
    source = f"Eqs. 1 and 2 of {_PAPER}"
    wire = f"0.25 <= d <= {largest} and 175000 <= E <= 215000"
    ways: tuple[tuple[str, str, str, dict[str, Term]], ...] = (
        ("released_inner_diameter", "c * d", "c", {"c": _released_index}),
        ("coiled_inner_diameter", "a1 * exp(a2 * D2 / d) * (D2 + d) - d", "D2 / d", {}),
        ("springback_ratio", "a1 * exp(a2 * D2 / d)", "D2 / d", {}),
    )
    return tuple(
        Formula(
            name, output, _MODELS, text, source, f"4.8 <= {c} <= 40 and {wire}", terms | more, note, default
        )
        for output, text, c, more in ways
    )


_CARBON_NOTE = "The carbon steel's a2 is printed as -0.009; -0.0095 gives the paper's own tables."
_PLASTICITY = f"Gonzalez-Coneo et al.; eq. 3 of {_PAPER}"
_SHEET = "Derived for sheet. It overestimates the measured released diameter by 4 to 21 %."
_FORWARDS: dict[str, Term] = {"x": "D1 / 2 * yield_stress / (d * E)", "recovery": _recovery}

FORMULAS = (
    *_exponentials(
        "exponential",
        "1.0257 if stainless else 1.0309",
        "-0.01 if stainless else -0.0095",
        "(2.5 if stainless else 6)",
        f"Takes the steel from the material, or else from its modulus. {_CARBON_NOTE}",
        default=True,
    ),
    *_exponentials("exponential_carbon", "1.0309", "-0.0095", "6", _CARBON_NOTE, default=False),
    *_exponentials("exponential_stainless", "1.0257", "-0.01", "2.5", "For AISI 302.", default=False),
    Formula(
        "plasticity",
        "released_inner_diameter",
        _MODELS,
        "D1 / (1 - recovery)",
        _PLASTICITY,
        "x < 0.5",
        _FORWARDS,
        _SHEET,
    ),
    Formula(
        "plasticity",
        "coiled_inner_diameter",
        _MODELS,
        "D2 * x / x2",
        _PLASTICITY,
        "x < 0.5",
        {"x2": "D2 / 2 * yield_stress / (d * E)", "x": _tool_x},
        _SHEET,
    ),
    Formula(
        "plasticity",
        "springback_ratio",
        _MODELS,
        "(D1 + d) / (D1 / (1 - recovery) + d)",
        _PLASTICITY,
        "x < 0.5",
        _FORWARDS,
        _SHEET,
    ),
)
