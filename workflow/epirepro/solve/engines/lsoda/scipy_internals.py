"""All that we read of SciPy beyond its documented interface, and a check that it is still there.

- LSODA's dense output is documented only as a function. We read its polynomial, from the
  attributes `yh` and `h` of `scipy.integrate._ivp.lsoda.LsodaDenseOutput`.
- `odeint` gives its status only as an English message.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import scipy  # it loads `integrate` when that is first used, which ensembles seldom do

from epirepro.base.errors import InputError
from epirepro.model.formulas.numeric import Array

TERMS = 13  # of a step's polynomial, since LSODA's highest order is 12
_ODEINT_SUCCESS = "Integration successful."
# The binomial expansion of (s - 1)^k: from powers about a step's end to powers about its start.
_RECENTRE = np.array(
    [[math.comb(k, j) * (-1.0) ** (j + k) for k in range(TERMS)] for j in range(TERMS)]
)
# Two evaluations of one polynomial differ by rounding alone, which is far less than this.
_SAME_POLYNOMIAL = 1e-10


def odeint_succeeded(report: Mapping[str, Any]) -> bool:
    """Whether the `full_output` of `odeint` reports a success."""
    return report.get("message") == _ODEINT_SUCCESS


def step_polynomials(steps: Sequence[Any], size: int) -> tuple[Array, Array, Array]:
    """The start, the length and the coefficients of each `LSODA.dense_output()`.

    SciPy keeps the Nordsieck array `yh`, which is a series in (t - end)/h. Ours is in the share of
    the step, with the axes (powers, variables, steps). `size` is the number of variables.
    """
    nordsieck = np.zeros((len(steps), size, TERMS))
    for padded, step in zip(nordsieck, steps, strict=True):
        padded[:, : step.yh.shape[1]] = step.yh
    start, end, unit = np.reshape([(step.t_old, step.t, step.h) for step in steps], (-1, 3)).T
    length = end - start
    nordsieck *= (length / unit)[:, None, None] ** np.arange(TERMS)
    return start, length, np.einsum("jk,nvk->jvn", _RECENTRE, nordsieck)


@cache
def require_scipy_internals() -> None:
    """Solve x' = -x both ways, and raise if SciPy's answers no longer read as we expect."""
    if not _odeint_is_readable():
        raise _unsupported("the message with which odeint reports success")
    if not _dense_output_is_readable():
        raise _unsupported("the polynomial of LSODA's dense output (LsodaDenseOutput.yh and .h)")


def _decay(time: float, state: Array) -> Array:
    return -state


def _odeint_is_readable() -> bool:
    _, report = scipy.integrate.odeint(_decay, [1.0], [0.0, 1.0], tfirst=True, full_output=True)
    return odeint_succeeded(report)


def _dense_output_is_readable() -> bool:
    """Whether our polynomials give what SciPy's documented call does, halfway through a step."""
    solver = scipy.integrate.LSODA(_decay, 0.0, [1.0], 1.0)
    steps = []
    while solver.status == "running":
        solver.step()
        steps.append(solver.dense_output())
    try:
        starts, lengths, coefficients = step_polynomials(steps, size=1)
    except (AttributeError, IndexError, TypeError, ValueError):
        return False
    ours = np.ravel(np.polynomial.polynomial.polyval(0.5, coefficients))
    middles = starts + lengths / 2
    theirs = [step(middle).item() for step, middle in zip(steps, middles, strict=True)]
    return np.allclose(ours, theirs, rtol=_SAME_POLYNOMIAL, atol=0)


def _unsupported(internal: str) -> InputError:
    return InputError(
        f"SciPy {scipy.__version__} has changed {internal}, which epirepro reads; upgrade "
        "epirepro, or install the version of SciPy that its requirements.lock names"
    )
