"""A chart, compiled for heyoka's batch integrator.

A Taylor step can leap over a wave that returns from far below the tolerance, and report success.
So each transformed state has a witness: a plain copy that integrates the same flow. After such a
leap the two disagree for good, which makes the leap visible in the final state.
"""

import operator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

import heyoka as hy
import numpy as np
import sympy as sp

from epirepro.model.expressions import TIME
from epirepro.model.numeric import Array
from epirepro.solve.coordinates import SIGMOID, Chart, Kind

# Fixed, so that a run's result does not depend on the size of its ensemble.
LANES = 8
# Unrolled code runs fastest, but past this many operations it compiles too slowly.
LARGEST_UNROLLED = 150
# heyoka's tolerance is relative to its largest variable, so a logarithm of -400 would loosen it
# for all the others. Logarithms are therefore integrated in units of this size.
LOG_UNIT = 32

_FUNCTIONS = {
    "Pow": operator.pow,
    **{name: getattr(hy, name) for name in ("exp", "log", "sin", "cos", "tanh", "sigmoid")},
}

hy.llvm_state.set_diskcache_enabled(False)  # a build writes nothing outside its own folder
hy.set_logger_level_critical()


@dataclass(frozen=True)
class Program:
    coefficients: list[sp.Expr]  # the formulas behind heyoka's runtime parameters
    logs: list[int]  # the variables with a witness; the witnesses follow the chart's variables
    logits: list[int]
    units: Array  # a column, with the unit of each variable and witness
    integrators: list[Any]  # one for each thread


class _Translator:
    """SymPy to heyoka, with each constant part worked out once and not in every step."""

    def __init__(self, chart: Chart, units: list[int]) -> None:
        pairs = zip(chart.variables, units, strict=False)
        self.moving = {u: float(unit) * hy.expression(u.name) for u, unit in pairs} | {
            TIME: hy.time
        }
        self.coefficients: list[sp.Expr] = []

    def __call__(self, formula: sp.Expr) -> Any:
        if formula in self.moving:
            return self.moving[formula]
        if formula.is_number:
            return hy.expression(float(formula))
        if not formula.has(*self.moving):
            if formula not in self.coefficients:
                self.coefficients.append(formula)
            return hy.par[self.coefficients.index(formula)]
        if not (formula.is_Add or formula.is_Mul):
            return _FUNCTIONS[type(formula).__name__](*map(self, formula.args))
        alike: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(formula):
            coefficient, rest = term.as_independent(*self.moving, as_Add=False)
            alike[rest] = alike.get(rest, 0) + coefficient
        return hy.sum(
            [self(coefficient) * self.product(rest) for rest, coefficient in alike.items()]
        )

    def product(self, formula: sp.Expr) -> Any:
        """Products cost the most. In this order, the equations share as many as they can."""
        factors = sorted(sp.Mul.make_args(formula), key=lambda f: (isinstance(f, sp.exp), str(f)))
        return reduce(operator.mul, map(self, factors))


@cache
def compiled(chart: Chart, tolerance: float) -> Program | None:
    """None if the equations have a corner, such as min or max, which no Taylor series can turn."""
    kinds = [*chart.kinds, *[Kind.LOG] * len(chart.chains)]
    logs, logits = (
        [n for n, k in enumerate(kinds) if k is kind] for kind in (Kind.LOG, Kind.LOGIT)
    )
    rates = list(chart.rates)
    for row in logs:
        rates.append(
            sp.Add(*(sp.exp(chart.variables[row]) * t for t in sp.Add.make_args(rates[row])))
        )
    for row in logits:
        share = SIGMOID(chart.variables[row])
        rates.append((share - share**2) * rates[row])
    units = [LOG_UNIT if row in logs + logits else 1 for row in range(len(rates))]
    translate = _Translator(chart, units)
    try:
        right = [translate(rate / unit) for rate, unit in zip(rates, units, strict=True)]
    except KeyError:
        return None
    integrator = hy.taylor_adaptive_batch(
        [(hy.expression(f"u{row}"), rate) for row, rate in enumerate(right)],
        np.zeros((len(right), LANES)),
        tol=tolerance,
        compact_mode=sum(map(sp.count_ops, rates)) > LARGEST_UNROLLED,
    )
    return Program(
        translate.coefficients[: len(integrator.pars)],
        logs,
        logits,
        np.array(units, dtype=float)[:, None],
        [integrator],
    )
