"""An analysis and a fit as the terminal shows them, for people and as JSON."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

from epirepro.base.numbers import assignments, complex_text, readable

if TYPE_CHECKING:
    from epirepro.analysis.summary import Analysis
    from epirepro.fitting.fit import Estimate, Fit

RATES_HELD = {
    "constant": "",
    "start": ", with the rates at the start",
    "end": ", with the rates at the end of the data",
}


def _json(content: object) -> str:
    return json.dumps(
        content, indent=2, ensure_ascii=False, allow_nan=False, default=lambda z: [z.real, z.imag]
    )


def analysis_json(analysis: "Analysis") -> str:
    return _json(asdict(analysis))


def number_text(name: str, analysis: "Analysis") -> str:
    if analysis.reproduction_number is None:
        return name
    return f"{name}\n\nReproduction number: {readable(analysis.reproduction_number, 6)}"


def analysis_text(analysis: "Analysis") -> str:
    """What follows `number_text`."""
    lines = [f"  = {analysis.reproduction_formula}"] if analysis.reproduction_formula else []
    if analysis.reproduction_number is not None:
        lines.append(f"  at the disease-free state {assignments(analysis.disease_free_state, 6)}")
    for number, point in enumerate(analysis.equilibria, 1):
        lines += [
            "",
            f"Equilibrium {number}: {point.stability}",
            f"  {assignments(point.state, 6)}",
        ]
        if point.family:
            lines.append("  one of the family " + ", ".join(map(" = ".join, point.family.items())))
        if point.eigenvalues:
            lines.append(f"  eigenvalues: {', '.join(map(complex_text, point.eigenvalues))}")
    return "\n".join([*lines, *([""] if analysis.notes else []), *analysis.notes])


def fit_text(fit: "Fit", as_json: bool) -> str:
    misses = fit.residuals.drop(columns="t").stack().dropna()
    error, numbers = float((misses**2).mean() ** 0.5), fit.reproduction_numbers
    if as_json:
        return _json(
            {
                "estimates": {name: asdict(found) for name, found in fit.estimates.items()},
                "observations": len(misses),
                "rms_residual": error,
                "warnings": fit.warnings,
                "notes": fit.notes,
                "dispersion": fit.dispersion,
                "reproduction_numbers": {when: asdict(found) for when, found in numbers.items()},
            }
        )
    width = max(map(len, ["input", *fit.estimates]))
    lines = [f"{'input':{width}}  {'estimate':11}  95% interval"]
    for name, found in fit.estimates.items():
        lines.append(f"{name:{width}}  {readable(found.value):11}  {_interval(found)}")
    lines.append("")
    for when, found in numbers.items():
        label = f"Reproduction number{RATES_HELD[when]}"
        lines.append(f"{label}: {readable(found.value)} ({_interval(found)})")
    if not numbers and fit.model.system.infected:
        lines.append("No reproduction number; `epirepro analyse` says why.")
    for name, k in fit.dispersion.items():
        size = "no more than Poisson's" if k is None else f"k = {readable(k, 3)}"
        lines.append(f"Dispersion of {name}: {size}")
    return "\n".join([*lines, f"{len(misses)} values; root mean square residual {readable(error)}"])


def _interval(found: "Estimate") -> str:
    ends = ["no bound" if end is None else readable(end) for end in (found.low, found.high)]
    return " to ".join(dict.fromkeys(ends))
