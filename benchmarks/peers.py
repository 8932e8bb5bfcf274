"""The two benchmark ensembles, and the other ways to solve them.

Each peer is written by hand, as its own users would, and runs at a tolerance of 1e-8.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import heyoka as hy
import numpy as np
import roadrunner
from scipy.integrate import odeint
from scipy.special import expit, logit

from epirepro.model.load import load_model
from epirepro.model.model import Model
from epirepro.model.sbml import to_sbml
from epirepro.solve.heyoka_program import LANES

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


def sirp_in_logs(y, _t, _unused):
    s, i, r, p = y[0], hy.exp(y[1]), y[2], hy.sigmoid(y[3])
    mu, gamma, beta = 0.1 / 9, 0.1, 3 * (0.1 / 9 + 0.1)
    force = beta * ((1 - p) * s)
    return [
        mu - force * i - mu * s,
        force - (mu + gamma),
        gamma * i - mu * r,
        -0.1 + 0.9 * i + 0.11 * s,
    ]


def three_dose_in_logs(y, t, f3):
    rates = three_dose([*y[:4], hy.exp(y[4]), y[5]], t, f3)
    rates[4] = 0.4215 * y[0] - (0.013 + 0.023 + 0.038)
    return rates


@dataclass(frozen=True)
class Case:
    title: str
    model: Model
    rates: Callable
    safe_rates: Callable
    vary: dict[str, tuple[float, float]]
    until: float


BOOSTER = {"f1": 0.9356, "tau1": 0.6, "f2": 0.8463, "tau2": 0.3, "eta": 0.9, "gamma": 0.038}
CASES = [
    Case(
        "SIRp figure 4, random starts, t = 2000",
        load_model(PAPERS / "sirp/models/sirp.yaml"),
        sirp,
        sirp_in_logs,
        {"S": (0.05, 0.8), "I": (0.01, 0.2), "p": (0.05, 0.95)},
        2000.0,
    ),
    Case(
        "Three-dose, random f3, t = 250",
        load_model(PAPERS / "paraiba/models/three_dose.yaml").with_values(BOOSTER),
        three_dose,
        three_dose_in_logs,
        {"f3": (0.0, 1.0)},
        250.0,
    ),
]

# A peer takes a case and returns a function from starts and booster rates to final states.


def odeint_loop(case, tolerance=TOLERANCE, tuned=False):
    def on_floats(y, t, f3):
        return case.rates(y.tolist(), t, f3)  # faster than arithmetic on NumPy's scalars

    rates = on_floats if tuned else case.rates

    def solve(starts, boosters):
        options = {"rtol": tolerance, "atol": tolerance, "mxstep": 100_000}
        runs = zip(starts, boosters.tolist(), strict=True)
        return np.array([odeint(rates, y, [0, case.until], (f3,), **options)[1] for y, f3 in runs])

    return solve


def libroadrunner(case):
    simulator = roadrunner.RoadRunner(to_sbml(case.model, "benchmark"))
    simulator.integrator.relative_tolerance = TOLERANCE
    simulator.integrator.absolute_tolerance = TOLERANCE
    simulator.timeCourseSelections = list(case.model.states)

    def solve(starts, boosters):
        finals = np.empty_like(starts)
        for row, (start, f3) in enumerate(zip(starts.tolist(), boosters.tolist(), strict=True)):
            for state, value in zip(case.model.states, start, strict=True):
                simulator.model[state] = value
            if "f3" in case.vary:
                simulator.model["f3"] = f3
            finals[row] = simulator.simulate(0, case.until, 2)[1]
        return finals

    return solve


def bare_heyoka(case, trough_safe=True):
    """heyoka's batch loop and nothing else: no sampling, no checks and no table."""
    names = case.model.states
    variables = [hy.expression(state) for state in names]
    right = (case.safe_rates if trough_safe else case.rates)(variables, hy.time, hy.par[0])
    system = list(zip(variables, right, strict=True))
    integrator = hy.taylor_adaptive_batch(system, np.zeros((len(names), LANES)), tol=TOLERANCE)
    maps = {"I": (np.log, np.exp), "p": (logit, expit)} if trough_safe else {}
    maps = {names.index(state): pair for state, pair in maps.items() if state in names}

    def solve(starts, boosters):
        values = starts.T.copy()
        for row, (there, _) in maps.items():
            values[row] = there(values[row])
        state, pars = integrator.state, integrator.pars
        for first in range(0, len(starts), LANES):
            lanes = slice(first, first + LANES)
            integrator.set_time(0.0)
            state[:], pars[:] = values[:, lanes], boosters[lanes]
            integrator.propagate_until(case.until)
            values[:, lanes] = state
        for row, (_, back) in maps.items():
            values[row] = back(values[row])
        return values.T

    return solve
