"""Our own answers to what a paper leaves open, checked against the model like any formula."""

from collections.abc import Callable
from typing import Any

from epirepro.base.errors import SolveError
from epirepro.measures.notation import Scope
from epirepro.model.formulas.expressions import parse, symbol
from epirepro.model.model import Model
from epirepro.model.typeset import latex, latex_name
from epirepro.verify.claims.spec import AnswerSpec
from epirepro.verify.formulas import Algebra
from epirepro.verify.identities import Comparison


def checked_answer(
    answer: AnswerSpec, scope: Scope, model: Model, seed: int, fill: Callable[[str], str]
) -> dict[str, Any]:
    """The answer's abbreviations join `scope`, so that later answers can build on them."""
    lines = []
    for name, text in answer.let.items():
        as_written = parse(text, {known: symbol(known) for known in scope.names})
        lines.append(f"{latex_name(name)} = {latex(as_written, model.system)}")
        scope.define(name, text)
    algebra = Algebra(scope, model, {})
    try:
        comparison = algebra.compare(list(answer.check), list(answer.check.values()), seed)
    except SolveError as error:
        comparison = Comparison(False, f"no answer: {error}", "none")
    return {
        "question": answer.question,
        "answer": fill(answer.answer),
        "equations": lines,
        "holds": comparison.equal,
        "method": comparison.method,
        "computed": comparison.computed,
    }
