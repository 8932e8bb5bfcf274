"""The rates in some coordinates, compiled for heyoka's batch integrator.

A Taylor step can skip a wave that returns from far below the tolerance, and report success. So each
transformed state has a plain copy that integrates the same flow. Once a wave has been skipped the
two disagree for good, which shows in the final state.

A `quick` system takes the copy in place of each exponential, which costs a third less. Its result
stands only if the copy has kept its digits, which the logarithm beside it shows.
"""

import operator
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

import heyoka as hy
import numpy as np
import sympy as sp
from scipy.special import expit

from epirepro.model.formulas.conditions import Choose, Sigmoid
from epirepro.model.formulas.expressions import TIME
from epirepro.model.formulas.functions import FUNCTIONS
from epirepro.model.formulas.numeric import Array
from epirepro.solve.prepare.coordinates import Coordinates, Kind

# The runs that one integrator steps together. Fixed, so that no step depends on the machine.
LANES = 8
# Unrolled code runs fastest, but past this many operations it compiles too slowly.
LARGEST_UNROLLED = 150
# heyoka's tolerance is relative to its largest variable, so a logarithm of -400 would loosen it
# for all the others. Logarithms are therefore integrated in units of this size.
LOG_UNIT = 32
# LLVM's levels of optimisation.
UNOPTIMISED = 0
FULLY_OPTIMISED = 3

_HEYOKA_FUNCTIONS = {
    # heyoka spells a power with Python's operator.
    function.sympy: getattr(hy, function.heyoka, None) or getattr(operator, function.heyoka)
    for function in FUNCTIONS.values()
    if function.heyoka
} | {Choose: lambda value, condition, otherwise: hy.select(condition, value, otherwise)}

hy.llvm_state.set_diskcache_enabled(False)  # a build writes nothing outside its own folder
hy.set_logger_level_critical()


@dataclass(frozen=True)
class TaylorSystem:
    """A compiled system. Its rows are the variables, the logs' copies and the logits' copies."""

    coefficients: list[sp.Expr]  # the formulas behind heyoka's runtime parameters
    log_rows: list[int]
    logit_rows: list[int]
    quick: bool
    units: Array  # a column, with the unit in which heyoka holds each row
    integrators: list[Any]  # one for each thread
    # The integrator adds the lane, the time and the rows of each peak that it passes.
    peaks_passed: list[tuple[int, float, Array]]

    def plain_values(self, variables: Array) -> Array:
        """What the plain copies should be, given the variables."""
        with np.errstate(over="ignore"):
            from_logs = np.exp(variables[self.log_rows])
            return np.concatenate([from_logs, expit(variables[self.logit_rows])])


@cache
def compile_system(
    coordinates: Coordinates,
    tolerance: float,
    *,
    quick: bool = False,
    stepwise: bool = False,
    peaks_of: tuple[int, ...] = (),
) -> TaylorSystem | None:
    """The compiled system, or None if a Taylor method does not suit these equations.

    `stepwise` says that Python will look at every step. The integrator notes each maximum of the
    variables in the rows `peaks_of`.
    """
    if _drains_by_a_root(coordinates):
        return None
    log_rows = coordinates.rows_of(Kind.LOG) + [chain.total_row for chain in coordinates.chains]
    logit_rows = coordinates.rows_of(Kind.LOGIT)
    rates = [*coordinates.rates, *_rates_of_copies(coordinates, log_rows, logit_rows)]
    units = [LOG_UNIT if row in log_rows + logit_rows else 1 for row in range(len(rates))]
    variables = sp.symbols(f"u:{len(rates)}", real=True)
    if quick:
        copies = variables[len(coordinates.variables) :]
        by_copy = {
            variables[row]: sp.log(copy) for row, copy in zip(log_rows, copies, strict=False)
        }
        rates = [rate.xreplace(by_copy) for rate in rates]  # and exp(log(copy)) simplifies
    translator = _Translator(variables, units)
    right_sides = [
        translator.translate(rate / unit) for rate, unit in zip(rates, units, strict=True)
    ]
    peaks_passed: list[tuple[int, float, Array]] = []

    def note_peak(integrator: Any, time: float, direction: int, lane: int) -> None:
        peaks_passed.append((lane, time, integrator.update_d_output(time)[:, lane].copy()))

    # A variable peaks where its rate falls through zero. These events do not stop the integrator.
    peak_events = [
        hy.nt_event_batch(right_sides[row], note_peak, direction=hy.event_direction.negative)
        for row in peaks_of
    ]
    compact = sum(map(sp.count_ops, rates)) > LARGEST_UNROLLED
    integrator = hy.taylor_adaptive_batch(
        [(hy.expression(u.name), side) for u, side in zip(variables, right_sides, strict=True)],
        np.zeros((len(rates), LANES)),
        tol=tolerance,
        nt_events=peak_events,
        compact_mode=compact,
        # Optimising is most of the compiling, and gains little if Python looks at every step.
        opt_level=UNOPTIMISED if stepwise and not compact else FULLY_OPTIMISED,
    )
    return TaylorSystem(
        coefficients=translator.coefficients[: len(integrator.pars)],  # heyoka may drop the last
        log_rows=log_rows,
        logit_rows=logit_rows,
        quick=quick,
        units=np.array(units, dtype=float)[:, None],
        integrators=[integrator],
        peaks_passed=peaks_passed,
    )


def _drains_by_a_root(coordinates: Coordinates) -> bool:
    """Whether a state can reach zero by a root of itself. A series would bounce back there."""
    for row in coordinates.rows_of(Kind.PLAIN):
        for power in coordinates.rates[row].atoms(sp.Pow):
            root_of_product = not power.exp.is_Integer and not power.base.is_Add
            if root_of_product and power.base.has(coordinates.variables[row]):
                return True
    return False


def _rates_of_copies(
    coordinates: Coordinates, log_rows: list[int], logit_rows: list[int]
) -> list[sp.Expr]:
    """By the chain rule: x' = x u' for a logarithm u, and x' = x(1 - x) u' for a logit."""
    rates = []
    for row in log_rows:
        state = sp.exp(coordinates.variables[row])
        rates.append(sp.Add(*(state * term for term in sp.Add.make_args(coordinates.rates[row]))))
    for row in logit_rows:
        share = Sigmoid(coordinates.variables[row])
        rates.append((share - share**2) * coordinates.rates[row])
    return rates


class _Translator:
    """SymPy to heyoka, with each constant part worked out once and not in every step."""

    def __init__(self, variables: tuple[sp.Symbol, ...], units: list[int]) -> None:
        self.moving = {
            variable: float(unit) * hy.expression(variable.name)
            for variable, unit in zip(variables, units, strict=True)
        }
        self.moving[TIME] = hy.time
        self.coefficients: list[sp.Expr] = []

    def translate(self, formula: sp.Expr) -> Any:
        if formula in self.moving:
            return self.moving[formula]
        if formula.is_number:
            return hy.expression(float(formula))
        if not formula.has(*self.moving):
            if formula not in self.coefficients:
                self.coefficients.append(formula)
            return hy.par[self.coefficients.index(formula)]
        if formula.is_Add or formula.is_Mul:
            return self._sum(formula)
        return _HEYOKA_FUNCTIONS[formula.func](*map(self.translate, formula.args))

    def _sum(self, formula: sp.Expr) -> Any:
        """A sum of terms, with like terms collected under one coefficient."""
        collected: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(formula):
            coefficient, product = term.as_independent(*self.moving, as_Add=False)
            collected[product] = collected.get(product, 0) + coefficient
        terms = [
            self.translate(coefficient) * self._product(product)
            for product, coefficient in collected.items()
        ]
        return hy.sum(terms)

    def _product(self, formula: sp.Expr) -> Any:
        """A product, with its factors in one fixed order and the exponentials last.

        Products of series cost the most. In this order, the equations share as many as they can.
        """
        factors = sorted(
            sp.Mul.make_args(formula), key=lambda factor: (isinstance(factor, sp.exp), str(factor))
        )
        return reduce(operator.mul, map(self.translate, factors))
