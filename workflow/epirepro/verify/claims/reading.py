"""Read claims.yaml, and check it against its paper."""

from pathlib import Path
from typing import Any

from epirepro.base import layout
from epirepro.base.errors import InputError, unknown
from epirepro.base.schema import validate
from epirepro.base.yaml_file import Document, read_yaml
from epirepro.figures.kinds.phase_plane import PhasePlane
from epirepro.figures.kinds.trajectories import Trajectories
from epirepro.papers.paper import Paper
from epirepro.verify.claims.spec import ClaimSpec, ClaimsSpec, Finding


def read_claims(paper: Paper) -> tuple[ClaimsSpec, Document]:
    document = read_yaml(layout.PAPERS / paper.name / "claims.yaml")
    spec = validate(document, ClaimsSpec)
    for model in spec.notation:
        if model not in paper.models:
            raise document.error(("notation", model), unknown("model", model, paper.models))
    figures = [*paper.spec.figures, *paper.spec.not_rebuilt]
    for name, claim in spec.claims.items():
        for key, known in (("figure", figures), ("scenario", list(paper.scenarios))):
            if (value := getattr(claim, key)) and value not in known:
                raise document.error(("claims", name, key), unknown(key, value, known))
    scenarios = {("answers", name): answer.scenario for name, answer in spec.answers.items()}
    scenarios |= {("findings", name): f.scenario for name, f in spec.findings.items() if f.scenario}
    for place, scenario in scenarios.items():
        if scenario not in paper.scenarios:
            cause = unknown("scenario", scenario, paper.scenarios)
            raise document.error((*place, "scenario"), cause)
    _check_findings(spec, document)
    claims = dict(spec.claims)
    for name, claim in spec.claims.items():
        if claim.traced is not None:
            with document.at("claims", name, "traced"):
                claims[name] = _with_defaults_of_figure(claim, paper)
    return spec.model_copy(update={"claims": claims}), document


def _with_defaults_of_figure(claim: ClaimSpec, paper: Paper) -> ClaimSpec:
    """A traced claim with its file's full path, and with what its figure says of the axes."""
    assert claim.axes and claim.traced is not None
    file = Path(claim.traced)
    figure = paper.spec.figures.get(claim.figure or "")
    if file.is_absolute() or ".." in file.parts:
        raise InputError("the file must lie in the paper's folder")
    changes: dict[str, Any] = {"traced": (layout.PAPERS / paper.name / file).as_posix()}
    changes["basis"] = claim.basis if "basis" in claim.model_fields_set else "image"
    if isinstance(figure, PhasePlane) and claim.measure is None:
        changes["measure"] = list(figure.axes)
    panels = figure.panels if isinstance(figure, Trajectories) else []
    if claim.axes.log is None and claim.axes.y[0] > 0 and panels and all(p.log for p in panels):
        changes["axes"] = claim.axes.model_copy(update={"log": ["y"]})
    return claim.model_copy(update=changes)


def _check_findings(spec: ClaimsSpec, document: Document) -> None:
    for name, claim in spec.claims.items():
        place = ("claims", name, "finding")
        if isinstance(claim.finding, str) and claim.finding not in spec.findings:
            raise document.error(place, unknown("finding", claim.finding, spec.findings))
        if isinstance(claim.finding, Finding) and name in spec.findings:
            raise document.error(place, f"'findings' also has a '{name}'; rename one of the two")
        finding = spec.all_findings.get(spec.finding_of(name))
        if claim.is_adverse and finding and finding.kind == "remark":
            raise document.error(place, f"a remark cannot explain a claim that is {claim.expect}")
        if claim.basis != "text" and claim.basis not in spec.sources:
            cause = f"cite it at the top of the file, as 'sources: {{{claim.basis}: …}}'"
            raise document.error(("claims", name, "basis"), cause)
    pointed_at = set(map(spec.finding_of, spec.claims))
    for name in spec.findings:
        if name not in pointed_at:
            cause = f"no claim shows it; add 'finding: {name}' to one"
            raise document.error(("findings", name), cause)
    adverse = {spec.finding_of(n) for n, claim in spec.claims.items() if claim.is_adverse}
    for name, finding in spec.all_findings.items():
        if finding.kind != "remark" and name not in adverse:
            key = ("findings", name) if name in spec.findings else ("claims", name, "finding")
            raise document.error(key, "none of its claims has 'expect', so its kind is 'remark'")
