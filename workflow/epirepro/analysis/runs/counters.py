"""Integrals along a run, as further states that the solver adds up."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy as sp

from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.numeric import Array
from epirepro.model.model import Batch
from epirepro.model.system import System


def counter_name(number: int) -> str:
    """The state that adds up the rate at this place. No model can declare such a name."""
    return f"#total{number}"


def with_counters(batch: Batch, rates: Sequence[sp.Expr], units: Sequence[Array]) -> Batch:
    """The batch with a last state for each rate: its integral from the start, over its unit.

    The solver's tolerance is relative to its largest variable, so each run's unit should bring the
    integral near one. The units are parameters, so that one compiled system serves them all.
    """
    return Batch(
        _system_with_counters(batch.system, tuple(rates)),
        np.vstack([batch.parameters, *units]),
        np.vstack([batch.initial, np.zeros((len(rates), len(batch)))]),
    )


@lru_cache(maxsize=256)
def _system_with_counters(system: System, rates: tuple[sp.Expr, ...]) -> System:
    units = [f"#unit{number}" for number in range(len(rates))]
    equations = {
        counter_name(number): rate / symbol(units[number]) for number, rate in enumerate(rates)
    }
    return replace(
        system,
        parameters=(*system.parameters, *units),
        states=(*system.states, *equations),
        signed=(*system.signed, *equations),
        equations={**system.equations, **equations},
    )
