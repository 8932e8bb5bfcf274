"""A wave or a peak that the horizon cuts short."""

from tests.verify.helpers import rightly_judged


def test_a_wave_that_turns_after_the_horizon_is_a_wave(judge):
    # A closed SIR epidemic with R0 = 1.25 has one peak, and R rises to 0.371.
    claims = {
        "TRUE_one": "waves(I) == 1",
        "OPEN_none": "waves(I) == 0",
        "FALSE_two": "waves(I) == 2",
        "TRUE_recovered": "waves(R) == 0",
        "TRUE_everywhere": {"holds": "waves(I) == 1", "for_all": {"beta": [0.25, 0.6]}},
    }
    rightly_judged(judge("peak_at_horizon", claims))


def test_a_bound_on_a_curve_that_never_turns_must_hold_of_its_limit(judge):
    claims = {
        "OPEN_low": "peak(R) < 0.3",
        "TRUE_high": "peak(R) < 0.38",
        "TRUE_window": "highest(R) < 0.3",
        "OPEN_unbounded": "peak(t) < 1000",
    }
    rightly_judged(judge("peak_at_horizon", claims))
