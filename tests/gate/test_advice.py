"""What the gate's summary says to do about each failure."""

import pytest

from epirepro.gate.advice import ALTERED, DAMAGED, DROPPED, NEW, figure_cause
from epirepro.gate.decision import summary


@pytest.mark.parametrize(
    ("cause", "said", "accepts"),
    [
        ("claim", "record it in data/papers/mine/claims.yaml", False),
        ("solver", "solver.rtol", False),
        ("orphan", "delete data/baselines/mine", False),
        (figure_cause(f"a.png {ALTERED}"), "the cause", False),
        (figure_cause("I moved in 3 of 9 rows"), "results/diffs/mine", True),
        (figure_cause(NEW), "new files in results/mine", True),
        (figure_cause(DROPPED), "removed the figure", True),
        (figure_cause(f"a.png {DAMAGED}"), "Restore data/baselines/mine", True),
    ],
)
def test_the_advice_fits_the_cause(cause, said, accepts):
    failure = {"paper": "mine", "cause": cause, "text": "the cause"}
    text = summary({"papers": {}, "runs": "", "notices": [], "failures": [failure]})
    assert said in text.splitlines()[-1] and ("accept_baselines" in text) == accepts
