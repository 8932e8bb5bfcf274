"""Arithmetic and comparisons of measured values, through which reasons and rounding flow."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import sympy as sp

from epirepro.measures.measurement import Measurement
from epirepro.measures.rounding import OF_ALGEBRA, with_error
from epirepro.model.formulas.conditions import (
    AtMost,
    Both,
    Choose,
    Condition,
    Either,
    Equal,
    Less,
    Not,
)
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array, Mask, for_each_run, names_in
from epirepro.solve.prepare.intervals import bounds

# `==` allows this share of the larger side, since a limit is known to no more digits.
EQUAL = 1e-6
# Sides with the same bits are one number if their error is this small: no run lies behind them.
EXACT_TIE = 4 * OF_ALGEBRA
TOO_CLOSE = "the two sides differ by less than their rounding, so we cannot tell which is larger"


def less(left: Measurement, right: Measurement) -> Measurement:
    """Whether the left is below the right by more than their rounding."""
    left_low, left_high = left.span
    right_low, right_high = right.span
    slack = left.error + right.error
    surely = left_high + slack < right_low
    surely_not = left_low + slack >= right_high
    return _decided(surely, surely_not, left, right)


def at_most(left: Measurement, right: Measurement) -> Measurement:
    return ~less(right, left)


def too_close(left: Measurement, right: Measurement) -> Mask:
    """Whether rounding could hide a gap between the two, which a strict comparison would need."""
    slack = left.error + right.error
    gap = np.abs(left.values - right.values)
    exact_tie = (gap == 0) & (slack <= EXACT_TIE * np.abs(left.values))
    return np.asarray((gap <= slack) & ~exact_tie)


def equal(left: Measurement, right: Measurement) -> Measurement:
    """Whether the two agree to `EQUAL`, or within their rounding."""

    def below(first: Array, second: Array) -> Mask:
        size = np.maximum(np.abs(first), np.abs(second))
        finite_size = np.where(np.isinf(size), 0.0, size)
        slack = np.maximum(EQUAL * finite_size, left.error + right.error)
        return np.asarray(first + slack < second)

    left_low, left_high = left.span
    right_low, right_high = right.span
    apart = below(left_high, right_low) | below(right_high, left_low)
    known = ~left.missing & ~right.missing
    return _decided(known & ~apart, apart, left, right)


def _decided(true: Mask, false: Mask, left: Measurement, right: Measurement) -> Measurement:
    """A truth. Where it is neither true nor false, it takes the reason of a side."""
    reasons = np.where(left.missing, left.reasons, right.reasons)
    reasons[reasons == ""] = TOO_CLOSE
    return Measurement.of(np.select([true, false], [1.0, 0.0], np.nan), reasons)


_CONDITIONS: dict[type, Callable[..., Measurement]] = {
    Less: less,
    AtMost: at_most,
    Equal: equal,
    Both: Measurement.__and__,
    Either: Measurement.__or__,
    Not: lambda part: equal(part, Measurement.of(np.zeros(len(part)))),
    Choose: lambda value, test, other: other.except_in(test.true, value).needing(test),
}


def calculated(formula: sp.Expr, known: Mapping[str, Measurement], count: int) -> Measurement:
    """`formula` of the `known` names. A piecewise needs only the value that it chooses."""
    if formula.is_Symbol:
        return known[formula.name]
    if isinstance(formula, Condition | Choose):
        parts = [calculated(part, known, count) for part in formula.args]
        return _CONDITIONS[formula.func](*parts)
    known = dict(known)
    stand_ins = {}
    conditions = sorted(formula.atoms(Condition, Choose), key=sp.default_sort_key)
    for condition in conditions:
        name = f"#condition {len(known)}"
        known[name] = calculated(condition, known, count)
        stand_ins[condition] = symbol(name)
    return _smooth(formula.xreplace(stand_ins), known, count)


def _smooth(formula: sp.Expr, known: Mapping[str, Measurement], count: int) -> Measurement:
    """A formula with no condition in it. Bounds carry through it by interval arithmetic."""
    used = {name: known[name] for name in sorted(names_in(formula))}
    values = {name: part.values for name, part in used.items()}
    value, error = with_error(formula, values, lambda name: used[name].error)
    result = Measurement.of(for_each_run(value, count), error=error).needing(*used.values())
    if not any(part.bounds for part in used.values()):
        return result
    spans = {name: part.span for name, part in used.items()}
    unbounded = np.any([np.isnan(low) for low, _ in spans.values()], axis=0)
    low, high = (
        np.select([unbounded, result.missing], [np.nan, end], result.values)
        for end in bounds(formula, spans, values)
    )
    return replace(result, bounds=(low, high))
