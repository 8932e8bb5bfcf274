"""Our own answers to what a paper leaves open, checked against the model like any formula."""

from epirepro.base.errors import SolveError
from epirepro.model.formulas.expressions import parse, symbol
from epirepro.model.typeset import latex, latex_name
from epirepro.verify.claims.spec import AnswerSpec
from epirepro.verify.formulas import Algebra
from epirepro.verify.identities import Identity
from epirepro.verify.prose import Prose
from epirepro.verify.records import CheckedAnswer


def checked_answer(name: str, answer: AnswerSpec, prose: Prose, seed: int) -> CheckedAnswer:
    """The answer's abbreviations join its model's scope, so that later answers can use them."""
    scenario = prose.runs[answer.scenario].scenario
    scope = prose.scopes[scenario.model_file]
    equations = []
    for abbreviation, text in answer.let.items():
        as_written = parse(text, {known: symbol(known) for known in scope.names})
        equations.append(f"{latex_name(abbreviation)} = {latex(as_written, scope.system)}")
        scope.define(abbreviation, text)
    algebra = Algebra(scope, scenario.model, {})
    try:
        identity = algebra.compare(list(answer.check), list(answer.check.values()), seed)
    except SolveError as error:
        identity = Identity(False, f"no answer: {error}", "none")
    return CheckedAnswer(
        name=name,
        question=answer.question,
        answer=prose.filled(answer.answer, answer.scenario, "answers", name),
        equations=equations,
        holds=identity.holds,
        method=identity.method,
        computed=identity.computed,
    )
