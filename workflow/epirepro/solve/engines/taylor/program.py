"""The rates in some coordinates, compiled for heyoka's batch integrator.

A Taylor step can skip a wave that returns from far below the tolerance, and report success. So each
transformed state has a plain copy that integrates the same flow. Once a wave has been skipped the
two disagree for good, which shows in the final state.

A program that is `quick` takes the copy in place of each exponential, which costs a third less.
Its result stands only if the copy has kept its digits, which the logarithm beside it shows.
"""

import operator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

import heyoka as hy
import numpy as np
import sympy as sp

from epirepro.model.formulas.conditions import Choose, Sigmoid
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Array
from epirepro.solve.prepare.coordinates import Coordinates, Kind

# Fixed, so that a run's steps do not depend on the machine.
LANES = 8
# Unrolled code runs fastest, but past this many operations it compiles too slowly.
LARGEST_UNROLLED = 150
# heyoka's tolerance is relative to its largest variable, so a logarithm of -400 would loosen it
# for all the others. Logarithms are therefore integrated in units of this size.
LOG_UNIT = 32

_FUNCTIONS = {
    # heyoka spells a power with Python's operator.
    function.sympy: getattr(hy, function.heyoka, None) or getattr(operator, function.heyoka)
    for function in FUNCTIONS.values()
    if function.heyoka
} | {Choose: lambda value, condition, otherwise: hy.select(condition, value, otherwise)}

hy.llvm_state.set_diskcache_enabled(False)  # a build writes nothing outside its own folder
hy.set_logger_level_critical()


@dataclass(frozen=True)
class Program:
    coefficients: list[sp.Expr]  # the formulas behind heyoka's runtime parameters
    logs: list[int]  # the variables with a plain copy; the copies follow all the variables
    logits: list[int]
    quick: bool
    units: Array  # a column, with the unit of each variable and plain copy
    integrators: list[Any]  # one for each thread
    peaks: list[tuple[int, float, Array]]  # the lane, time and variables of each that was passed


class _Translator:
    """SymPy to heyoka, with each constant part worked out once and not in every step."""

    def __init__(self, variables: tuple[sp.Symbol, ...], units: list[int]) -> None:
        pairs = zip(variables, units, strict=True)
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
            return _FUNCTIONS[formula.func](*map(self, formula.args))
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
def compiled(
    coordinates: Coordinates,
    tolerance: float,
    *,
    quick: bool = False,
    stepwise: bool = False,
    peaks_of: tuple[int, ...] = (),
) -> Program | None:
    """None if a state can drain to zero by a root of itself: a series would bounce back there."""
    for variable, rate, kind in zip(
        coordinates.variables, coordinates.rates, coordinates.kinds, strict=False
    ):
        roots = (p.base for p in rate.atoms(sp.Pow) if not (p.exp.is_Integer or p.base.is_Add))
        if kind is Kind.PLAIN and any(base.has(variable) for base in roots):
            return None
    logs, logits = (
        [n for n, k in enumerate(coordinates.kinds) if k is kind] for kind in (Kind.LOG, Kind.LOGIT)
    )
    logs += [total for total, _ in coordinates.chains]
    rates = list(coordinates.rates)
    for row in logs:
        rates.append(
            sp.Add(*(sp.exp(coordinates.variables[row]) * t for t in sp.Add.make_args(rates[row])))
        )
    for row in logits:
        share = Sigmoid(coordinates.variables[row])
        rates.append((share - share**2) * rates[row])
    units = [LOG_UNIT if row in logs + logits else 1 for row in range(len(rates))]
    variables = sp.symbols(f"u:{len(rates)}", real=True)
    if quick:
        copies = zip(logs, variables[len(coordinates.variables) :], strict=False)
        plain = {variables[row]: sp.log(copy) for row, copy in copies}
        rates = [rate.xreplace(plain) for rate in rates]
    translate = _Translator(variables, units)
    right = [translate(rate / unit) for rate, unit in zip(rates, units, strict=True)]
    peaks: list[tuple[int, float, Array]] = []

    def note_peak(integrator: Any, time: float, direction: int, lane: int) -> None:
        peaks.append((lane, time, integrator.update_d_output(time)[:, lane].copy()))

    falling = hy.event_direction.negative
    compact = sum(map(sp.count_ops, rates)) > LARGEST_UNROLLED
    integrator = hy.taylor_adaptive_batch(
        [(hy.expression(f"u{row}"), rate) for row, rate in enumerate(right)],
        np.zeros((len(right), LANES)),
        tol=tolerance,
        nt_events=[hy.nt_event_batch(right[row], note_peak, direction=falling) for row in peaks_of],
        compact_mode=compact,
        # Optimising is most of the compiling, and gains little if Python looks at every step.
        opt_level=0 if stepwise and not compact else 3,
    )
    return Program(
        translate.coefficients[: len(integrator.pars)],
        logs,
        logits,
        quick,
        np.array(units, dtype=float)[:, None],
        [integrator],
        peaks,
    )
