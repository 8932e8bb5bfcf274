"""Generic inputs near a model's own, at which a derived formula is put to the test."""

import numpy as np
import sympy as sp

from epirepro.analysis.steady.exact import formula_values
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch, Model

# Most wrong formulas fail at any point. Some fail only if, say, hosts grow while vectors decline.
NEARBY_RUNS = 12
# Each input shrinks by a share in this range: far above rounding, and too little to change the
# model's regime. None grows, so a share stays below one.
SHRINKAGE = (0.002, 0.02)
FOR_ZERO = 1e-2  # a parameter of zero becomes about this share of the smallest other, or of one
SEED = 0

# A formula and the numerical result differ by rounding alone if they agree to this share.
FORMULA_AGREES = 1e-8
EMPTY_STATE = 1e-12  # rounding error in a state that should be zero, relative to the largest

Substitution = dict[sp.Symbol, sp.Expr]


def nearby_inputs(model: Model, conditions: Substitution) -> dict[str, Array]:
    """The free inputs in the model's own run, and then in runs where no two of them are equal.

    No parameter is zero there. A state that starts empty still does. `conditions` ties a parameter
    to zero or to another.
    """
    generator = np.random.default_rng(SEED)
    sizes = [abs(model.values[name]) for name in model.system.parameters]
    small = FOR_ZERO * min([1.0, *filter(None, sizes)])
    inputs = {}
    for name, formula in model.inputs.items():
        if formula.free_symbols:
            continue
        own = model.values[name]
        centre = own if own or name in model.states else small
        # Each draw has a mirror image, so of two equal inputs each is the larger in some run.
        drawn = generator.uniform(*SHRINKAGE, NEARBY_RUNS // 2)
        shrinkage = np.append(drawn, sum(SHRINKAGE) - drawn)
        inputs[name] = np.append(own, centre * (1 - shrinkage))
    for x, tie in conditions.items():
        inputs[x.name] = inputs[tie.name] if tie.is_Symbol else np.zeros(1 + NEARBY_RUNS)
    return inputs


def values_of(formula: sp.Expr, runs: Batch) -> Array:
    """The value of one formula in each run."""
    values: Array = formula_values(sp.Matrix([formula]), runs)[0]
    return values


def gives_numbers(formula: sp.Expr, runs: Batch, numbers: Array) -> bool:
    """Whether the formula gives the number of every run."""
    return bool(np.allclose(values_of(formula, runs), numbers, rtol=FORMULA_AGREES, atol=0))


def gives_states(formula: sp.Matrix, runs: Batch, states: Array) -> bool:
    """Whether the column of formulas gives the state of every run."""
    values = formula_values(formula, runs)
    return bool(np.allclose(values, states, rtol=FORMULA_AGREES, atol=_rounding(states)))


def always_empty(states: Array) -> list[bool]:
    """For each state, whether it is zero in every run."""
    return [bool(np.abs(row).max() <= _rounding(states)) for row in states]


def _rounding(states: Array) -> float:
    return EMPTY_STATE * float(np.abs(states).max())
