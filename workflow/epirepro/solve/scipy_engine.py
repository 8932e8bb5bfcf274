"""One run at a time with SciPy's LSODA, which switches by itself to a stiff method."""

import math
import warnings
from collections.abc import Callable
from functools import cache

import numpy as np
import sympy as sp
from scipy.integrate import ODEintWarning, odeint

from epirepro.base.errors import SolveError
from epirepro.model.expressions import TIME
from epirepro.model.model import Batch
from epirepro.model.numeric import Array
from epirepro.solve.coordinates import Chart, Kind, longest_steps

MOST_STEPS = 1_000_000
# An infected state with no coordinate of its own is under relative error control down to here.
DEEPEST_PLAIN = 1e-200


def _exp(value: float) -> float:
    # A trial step may overshoot wildly; the solver needs a number in order to reject it.
    return math.exp(value if value < 300 else 300)


def _sigmoid(value: float) -> float:
    return 1 / (1 + _exp(-value))


@cache
def _right_hand_side(chart: Chart) -> Callable[..., list[float]]:
    # Only our own symbols reach the generated code: the chart has replaced the user's names.
    function = sp.lambdify(
        (chart.variables, TIME, chart.constants),
        list(chart.rates),
        modules=[{"exp": _exp, "sigmoid": _sigmoid}, "math"],
        cse=True,
    )
    return lambda state, time, constants: function(state.tolist(), time, constants)


@cache
def _tolerances(chart: Chart, tolerance: float) -> tuple[Array, Array]:
    """An absolute error in a logarithm is a relative error in the state."""
    relative = np.full(len(chart.variables), 3e-14)  # the least that LSODA accepts
    absolute = np.full(len(chart.variables), tolerance)
    for row, (state, kind) in enumerate(zip(chart.system.states, chart.kinds, strict=True)):
        if kind not in (Kind.LOG, Kind.LOGIT):
            relative[row] = tolerance
            signed = state in chart.system.spec.signed
            exposed = kind is Kind.PLAIN and state in chart.system.infected
            absolute[row] = DEEPEST_PLAIN if exposed else tolerance * (1 if signed else 1e-4)
    return relative, absolute


def integrate(chart: Chart, run: Batch, times: Array, tolerance: float) -> Array:
    """The variables of one run at `times`, with the axes (variables, times)."""
    try:
        return _lsoda(chart, run, times, tolerance, longest_step=0.0)
    except SolveError:
        # Most runs need no cap on the step, and long ones are much faster without it.
        cap = float(longest_steps(run)[0])
        if not times[-1] / MOST_STEPS < cap < times[-1]:
            raise
        return _lsoda(chart, run, times, tolerance, longest_step=cap)


def _lsoda(chart: Chart, run: Batch, times: Array, tolerance: float, longest_step: float) -> Array:
    relative, absolute = _tolerances(chart, tolerance)
    # LSODA's own first step underflows when a state at zero has relative control.
    first_step = times[-1] * 1e-110 if absolute.min() == DEEPEST_PLAIN else 0.0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            solution: Array = odeint(
                _right_hand_side(chart),
                chart.encode(run)[:, 0],
                np.concatenate([[0.0], times]),
                args=(chart.constant_values(run)[:, 0].tolist(),),
                rtol=relative,
                atol=absolute,
                tcrit=times[-1:],
                h0=first_step,
                hmax=longest_step,
                mxstep=MOST_STEPS,
            )
    except ODEintWarning as warning:
        reason = str(warning).split(" (")[0].split(". ")[0].lower()
        raise SolveError(f"the solver gave up ({reason}); look for a state that explodes") from None
    except (ArithmeticError, ValueError, TypeError) as error:
        raise SolveError(f"a rate has no real value on the way ({error})") from None
    if not np.isfinite(solution).all():
        raise SolveError("the solution is not finite; look for a state that explodes")
    return solution[1:].T
