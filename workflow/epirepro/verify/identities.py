"""Whether two formulas are the same wherever the model has a meaning."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from epirepro.analysis.steady.elimination import expanded_size
from epirepro.base.errors import SolveError
from epirepro.base.numbers import assignments, complex_text
from epirepro.measures.rounding import OF_INPUT, rounding
from epirepro.model.formulas.numeric import Array, evaluate

SAMPLES = 200
CANDIDATES = 2000  # of each kind, since many are not possible
DECADES = 3  # either side of one
ALIKE = 1e-9  # relative; far above rounding, and far below any slip in a formula
LARGEST_PROOF = 200_000  # terms to expand


@dataclass(frozen=True)
class Identity:
    """Whether a printed formula equals ours, with the evidence and how it was found."""

    holds: bool
    computed: str
    method: str


def _points(names: set[str], positive: list[sp.Expr], seed: int) -> dict[str, Array]:
    """Half are shares, which make a plain counter-example, and half span several decades.

    Points at which one of the `positive` formulas is negative are used only for want of others.
    """
    every = sorted(names.union(s.name for formula in positive for s in formula.free_symbols))
    generator = np.random.default_rng(seed)
    shape = (len(every), CANDIDATES)
    shares = generator.uniform(0.05, 0.95, shape).round(3)
    sizes = 10.0 ** generator.integers(-DECADES, DECADES, shape)
    # Some names stay shares, or a model with many of those would have no possible point.
    mixed = generator.random(shape) < generator.random(CANDIDATES)
    wide = np.where(mixed, shares[:, ::-1], generator.uniform(1, 10, shape).round(2) * sizes)
    values = dict(zip(every, np.hstack([shares, wide]), strict=True))
    possible = np.ones(2 * CANDIDATES, dtype=bool)
    for formula in positive:
        sign = ~(evaluate(formula, values) < -rounding(formula, values, OF_INPUT))
        if (possible & sign).sum() >= SAMPLES:
            possible &= sign
    narrow = np.flatnonzero(possible[:CANDIDATES])
    broad = np.flatnonzero(possible[CANDIDATES:])
    narrow = narrow[: max(SAMPLES // 2, SAMPLES - len(broad))]
    chosen = np.append(narrow, CANDIDATES + broad)[:SAMPLES]
    return {name: values[name][chosen] for name in names}


def compare(
    ours: list[sp.Expr], printed: list[sp.Expr], positive: list[sp.Expr], seed: int, shown: str
) -> Identity:
    """Look for a counter-example first; if there is none, try for a proof."""
    names = {s.name for formula in (*ours, *printed) for s in formula.free_symbols}
    points = _points(names, positive, seed)
    values = {name: x.astype(complex) for name, x in points.items()}  # a root may be imaginary
    tested = np.ones(SAMPLES, dtype=bool)
    for derived, theirs in zip(ours, printed, strict=True):
        left, right = (
            evaluate(formula, values) + np.zeros(SAMPLES) for formula in (derived, theirs)
        )
        finite = np.isfinite(left) & np.isfinite(right)
        tested &= finite
        with np.errstate(all="ignore"):
            excess = np.abs(left - right) - ALIKE * np.maximum(np.abs(left), np.abs(right))
        if (finite & (excess > 0)).any():
            excess -= rounding(derived, values, OF_INPUT) + rounding(theirs, values, OF_INPUT)
        for at in np.flatnonzero(finite & (excess > 0)):
            used = sorted(derived.free_symbols | theirs.free_symbols, key=str)
            if example := _counter_example(derived, theirs, {s: points[s.name][at] for s in used}):
                return Identity(False, f"{shown}. {example}", "identity")
    if tested.sum() < SAMPLES / 2:
        raise SolveError("the formula has no finite value at most samples")
    if all(_provably_zero(derived - theirs) for derived, theirs in zip(ours, printed, strict=True)):
        return Identity(True, shown, "identity, shown symbolically")
    return Identity(True, shown, f"identity, at {tested.sum()} seeded samples")


def _counter_example(derived: sp.Expr, theirs: sp.Expr, point: dict[sp.Symbol, float]) -> str:
    """Empty unless the two still differ with fifty digits, where rounding cannot be the cause."""
    precise = {name: sp.Float(value, 50) for name, value in point.items()}
    try:
        left, right = (complex(sp.N(formula.xreplace(precise))) for formula in (derived, theirs))
    except (TypeError, ValueError):  # no value here, as for the least of complex numbers
        return ""
    if not abs(left - right) > ALIKE * max(abs(left), abs(right)):
        return ""
    place = assignments({s.name: value for s, value in point.items()}) or "any values"
    return (
        f"Counter-example: at {place}, the model gives {complex_text(left)} "
        f"and the printed formula {complex_text(right)}"
    )


def _provably_zero(difference: sp.Expr) -> bool:
    numerator = sp.together(difference).as_numer_denom()[0]
    if expanded_size(numerator) > LARGEST_PROOF:
        return False
    try:  # polynomial arithmetic is far faster than expanding an expression
        whole = all(number.is_Integer for number in numerator.atoms(sp.Number))
        ring = sp.ring(sorted(numerator.free_symbols, key=str), sp.ZZ if whole else sp.QQ)[0]
        return not ring(numerator)
    except ValueError:
        return bool(numerator.expand() == 0)
