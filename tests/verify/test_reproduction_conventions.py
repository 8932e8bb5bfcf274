"""Reproduction numbers and thresholds are judged as their authors may have defined them."""

import pytest

from tests.analysis.model_texts import GROWING, HOST_VECTOR, SEIR
from tests.verify.helpers import rightly_judged

CUBIC = GROWING.replace("beta*S*I", "(2 + (beta - 1)*(beta - 2)*(beta - 3)/10)*S*I")


@pytest.mark.parametrize(
    ("model", "measure", "true", "false"),
    [
        (HOST_VECTOR, "reproduction_number()", ["2.236", "5.000"], "25.00"),
        (SEIR, "reproduction_number()", ["0.1250"], "0.3536"),
        (GROWING.replace("b: 1", "b: 3"), "reproduction_number()", ["0.250", "0.500"], "1.000"),
        (CUBIC, "threshold(beta, 0, 5)", ["1.000", "2.000", "3.000"], "4.000"),
    ],
    ids=["vectors", "latency is no cycle", "growth", "three thresholds"],
)
def test_each_definition_reproduces_and_no_other_number_does(
    judge, tmp_path, model, measure, true, false
):
    claims = {f"TRUE_{n}": {"measure": measure, "printed": text} for n, text in enumerate(true)}
    claims["FALSE_number"] = {"measure": measure, "printed": false}
    models = tmp_path / "data/papers/second_threshold/models"
    models.mkdir(parents=True)
    (models / "other.yaml").write_text(model, encoding="utf-8")
    claims = {name: claim | {"scenario": "other"} for name, claim in claims.items()}
    rightly_judged(
        judge("second_threshold", claims, other={"like": None, "model": "other", "until": 9})
    )
