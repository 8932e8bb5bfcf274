"""Arithmetic and comparisons of measured values, through which reasons and rounding flow."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import sympy as sp

from epirepro.measures.measurement import Measurement
from epirepro.measures.rounding import with_error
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
from epirepro.model.formulas.numeric import Array, Mask
from epirepro.solve.prepare.intervals import bounds

EQUAL = 1e-6  # of the larger side


def less(left: Measurement, right: Measurement) -> Measurement:
    """By more than rounding. Every other inequality is this one, turned round or negated."""
    (least, most), (low, high), slack = left.span, right.span, left.error + right.error
    return _decided(most + slack < low, least + slack >= high, left, right)


def equal(left: Measurement, right: Measurement) -> Measurement:
    def below(first: Array, second: Array) -> Mask:
        size = np.maximum(np.abs(first), np.abs(second))
        slack = np.maximum(EQUAL * np.where(np.isinf(size), 0.0, size), left.error + right.error)
        return np.asarray(first + slack < second)

    (least, most), (low, high) = left.span, right.span
    apart = below(most, low) | below(high, least)
    return _decided(~apart & ~left.missing & ~right.missing, apart, left, right)


def _decided(true: Mask, false: Mask, left: Measurement, right: Measurement) -> Measurement:
    reasons = np.where(left.missing, left.reasons, right.reasons)
    return Measurement.of(np.select([true, false], [1.0, 0.0], np.nan), reasons)


_CONDITIONS = {
    Less: less,
    AtMost: lambda left, right: ~less(right, left),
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
        return _CONDITIONS[formula.func](*parts)  # type: ignore[operator,no-any-return]
    inner = sorted(formula.atoms(Condition, Choose), key=sp.default_sort_key)
    names = {part: f"#condition {index}" for index, part in enumerate(inner)}
    known = {**known, **{name: calculated(part, known, count) for part, name in names.items()}}
    formula = formula.xreplace({part: symbol(name) for part, name in names.items()})
    used = {name: known[name] for name in sorted(s.name for s in formula.free_symbols)}
    values = {name: part.values for name, part in used.items()}
    value, error = with_error(formula, values, lambda name: used[name].error)
    result = Measurement.of(value + np.zeros(count), error=error).needing(*used.values())
    if not any(part.bounds for part in used.values()):
        return result
    spans = {name: part.span for name, part in used.items()}
    blank = np.any([np.isnan(low) for low, _ in spans.values()], axis=0)
    low, high = (
        np.select([blank, result.missing], [np.nan, end], result.values)
        for end in bounds(formula, spans, values)
    )
    return replace(result, bounds=(low, high))
