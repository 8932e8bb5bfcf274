"""How often the 95% intervals of a fit to counts hold the truth."""

import numpy as np
import pandas as pd
import pytest

from epirepro import fit
from tests.outbreaks import RATE, REPORTED, TRUTH, weekly_means, with_noise

DATA_SETS = 200


@pytest.mark.slow
@pytest.mark.parametrize("cumulative", [False, True], ids=["weekly", "running totals"])
@pytest.mark.parametrize("errors", ["negbin", "poisson"])
def test_intervals_hold_the_truth(model_from, capsys, errors, cumulative):
    model = model_from(REPORTED).with_values({"beta": 0.35, "rho": 0.2, "I": 50})
    means, truth = weekly_means(), TRUTH | {"R0": 1.5}
    held, warned = dict.fromkeys(truth, 0), 0
    for seed in range(DATA_SETS):
        random = np.random.default_rng([seed, cumulative])
        cases = with_noise(means, random, 20 if errors == "negbin" else None)
        data = pd.DataFrame({"t": 7.0 * np.arange(len(cases))})
        data["cases"] = cases.cumsum() if cumulative else cases
        found = fit(
            model, data, list(TRUTH), count={RATE: "cases"}, cumulative=cumulative, errors=errors
        )
        for name, each in (
            found.estimates | {"R0": found.reproduction_numbers["constant"]}
        ).items():
            held[name] += each.low <= truth[name] <= each.high
        warned += bool(found.warnings)
    with capsys.disabled():
        shares = ", ".join(f"{name} {count / DATA_SETS:.1%}" for name, count in held.items())
        print(f"\n{errors}, {cumulative=}: {shares}; warned {warned / DATA_SETS:.1%}", flush=True)
    assert min(held.values()) >= 0.9 * DATA_SETS
    assert warned <= 0.05 * DATA_SETS
