"""Judge models of the catalogue, and list each wrong or unanswered claim."""

import argparse
import sys

from tests.catalogue.entries import MODELS
from tests.catalogue.trial import LEAST_ANSWERED, whole_trials


def main():
    parser = argparse.ArgumentParser("python -m tests.catalogue", description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help="by default, all")
    models = parser.parse_args().models or MODELS
    if unknown := sorted(set(models) - set(MODELS)):
        parser.error(f"no model {', '.join(unknown)}; there are {', '.join(MODELS)}")
    outcomes = whole_trials(models)
    unanswered = [outcome for outcome in outcomes if not outcome.answered]
    wrong = [outcome for outcome in outcomes if outcome.wrong]
    for outcome in unanswered:
        print("NO ANSWER", outcome)
    for outcome in wrong:
        print("WRONG", outcome)
    answered = 1 - len(unanswered) / len(outcomes)
    print(f"{len(outcomes)} claims: {len(wrong)} wrong, {answered:.1%} answered")
    return bool(wrong) or answered < LEAST_ANSWERED


if __name__ == "__main__":
    sys.exit(main())
