import pytest

from tests.catalogue.entries import MODELS
from tests.catalogue.trial import LEAST_ANSWERED, sampled_trial, whole_trials

CLAIMS_PER_MODEL = 10


def assert_right_and_mostly_answered(outcomes):
    wrong = [str(outcome) for outcome in outcomes if outcome.wrong]
    unanswered = [str(outcome) for outcome in outcomes if not outcome.answered]
    assert not wrong, "\n".join(wrong)
    assert len(unanswered) <= (1 - LEAST_ANSWERED) * len(outcomes), "\n".join(unanswered)


@pytest.mark.lengthy
def test_a_sample_of_the_catalogue_is_judged_rightly():
    trials = [sampled_trial(model, CLAIMS_PER_MODEL) for model in MODELS]
    assert_right_and_mostly_answered([outcome for trial in trials for outcome in trial])


@pytest.mark.slow
def test_the_whole_catalogue_is_judged_rightly():
    assert_right_and_mostly_answered(whole_trials(MODELS))
