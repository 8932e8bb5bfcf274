"""The benchmark ensembles, and the other ways to solve them.

Each peer is written out, as its own users would, and runs at a tolerance of 1e-8.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import heyoka as hy
import numpy as np
import roadrunner
from scipy.integrate import odeint

from epirepro.model.load import load_model
from epirepro.model.model import Model
from epirepro.model.sbml.write import to_sbml
from epirepro.solve.engines.taylor.program import LANES

TOLERANCE = 1e-8
PAPERS = Path(__file__).parents[1] / "data/papers"


def sirp(y, _t, _unused):
    s, i, r, p = y
    mu, gamma, beta = 0.1 / 9, 0.1, 3 * (0.1 / 9 + 0.1)
    new = (1 - p) * beta * s * i
    gain = -0.1 + 0.9 * i + 0.11 * s
    return [mu - new - mu * s, new - (mu + gamma) * i, gamma * i - mu * r, p * (1 - p) * gain]


def three_dose(y, _t, f3):
    s, v1, v2, v3, i, r = y
    new = 0.4215 * s * i
    return [
        0.013 - new - (0.013 + 0.9356) * s + 0.6 * v1 + 0.3 * v2 + 0.007 * r,
        0.9356 * s - (0.013 + 0.8463 + 0.6) * v1,
        0.8463 * v1 - (0.013 + 0.3 + f3) * v2,
        f3 * v2 - (0.013 + 0.9) * v3,
        new - (0.013 + 0.023 + 0.038) * i,
        0.038 * i + 0.9 * v3 - (0.013 + 0.007) * r,
    ]


def seir(y, _t, contact):
    s, e, i, _ = y
    new = contact * 0.5 * s * i
    return [-new, new - 0.2 * e, 0.2 * e - 0.125 * i, 0.125 * i]


@dataclass(frozen=True)
class Case:
    title: str
    model: Model
    rates: Callable
    vary: dict[str, tuple[float, float]]
    until: float


BOOSTER = {"f1": 0.9356, "tau1": 0.6, "f2": 0.8463, "tau2": 0.3, "eta": 0.9, "gamma": 0.038}
CASES = [
    Case(
        "SIRp figure 4, random starts, t = 2000",
        load_model(PAPERS / "sirp/models/sirp.yaml"),
        sirp,
        {"S": (0.05, 0.8), "I": (0.01, 0.2), "p": (0.05, 0.95)},
        2000.0,
    ),
    Case(
        "Three-dose, random f3, t = 250",
        load_model(PAPERS / "paraiba/models/three_dose.yaml").with_values(BOOSTER),
        three_dose,
        {"f3": (0.0, 1.0)},
        250.0,
    ),
]

LOCKDOWN = Case(
    "SEIR, a lockdown's day and strength, t = 365",
    load_model(Path(__file__).with_name("lockdown.yaml")),
    seir,
    {"day": (10.0, 100.0), "strength": (0.1, 0.9)},
    365.0,
)

# A peer takes a case, and returns a function from starts and varied inputs to final states.


def boosters(inputs, count):
    return inputs["f3"][:count] if "f3" in inputs else np.zeros(count)


def odeint_loop(case, tolerance=TOLERANCE):
    options = {"rtol": tolerance, "atol": tolerance, "mxstep": 100_000}

    def on_floats(y, t, value):
        return case.rates(y.tolist(), t, value)  # faster than arithmetic on NumPy's scalars

    def solve(starts, inputs):
        runs = zip(starts, boosters(inputs, len(starts)).tolist(), strict=True)
        return np.array(
            [odeint(on_floats, y, [0, case.until], (f,), **options)[1] for y, f in runs]
        )

    def in_pieces(starts, inputs):
        finals = []
        for y, day, strength in zip(
            starts, inputs["day"].tolist(), inputs["strength"].tolist(), strict=False
        ):
            pieces = ((0, day, 1.0), (day, day + 60, 1 - strength), (day + 60, case.until, 1.0))
            for begin, end, contact in pieces:
                y = odeint(on_floats, y, [begin, end], (contact,), **options)[1]
            finals.append(y)
        return np.array(finals)

    return in_pieces if case is LOCKDOWN else solve


def libroadrunner(case):
    simulator = roadrunner.RoadRunner(to_sbml(case.model, "benchmark"))
    simulator.integrator.relative_tolerance = TOLERANCE
    simulator.integrator.absolute_tolerance = TOLERANCE
    simulator.timeCourseSelections = list(case.model.states)

    def solve(starts, inputs):
        finals, rates = np.empty_like(starts), boosters(inputs, len(starts)).tolist()
        for row, (start, f3) in enumerate(zip(starts.tolist(), rates, strict=True)):
            for state, value in zip(case.model.states, start, strict=True):
                simulator.model[state] = value
            if "f3" in case.vary:
                simulator.model["f3"] = f3
            finals[row] = simulator.simulate(0, case.until, 2)[1]
        return finals

    return solve


def bare_heyoka(case):
    """heyoka's batch loop in plain coordinates, with no sampling, no checks and no table."""
    names = case.model.states
    variables = [hy.expression(state) for state in names]
    system = list(zip(variables, case.rates(variables, hy.time, hy.par[0]), strict=True))
    integrator = hy.taylor_adaptive_batch(system, np.zeros((len(names), LANES)), tol=TOLERANCE)

    def solve(starts, inputs):
        values, rates = starts.T.copy(), boosters(inputs, len(starts))
        state, pars = integrator.state, integrator.pars
        for first in range(0, len(starts), LANES):
            lanes = slice(first, first + LANES)
            integrator.set_time(0.0)
            state[:], pars[:] = values[:, lanes], rates[lanes]
            integrator.propagate_until(case.until)
            values[:, lanes] = state
        return values.T

    return solve
