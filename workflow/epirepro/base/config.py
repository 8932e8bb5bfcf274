"""The keys of config.yaml."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from epirepro.base.schema import Count, Format, Number, Slug, Strict, validate
from epirepro.base.yaml_file import Document, read_yaml

CONFIG = Path("config.yaml")


class Solver(Strict):
    rtol: Number = Field(1e-12, ge=1e-13, le=1e-3, description="The error allowed in each step.")


class Figures(Strict):
    dpi: Count = Field(300, ge=50, le=1200, description="The resolution of the PNG files.")
    skip: list[str] = Field([], description="Figures to leave out, as paper/figure.")


class Config(Strict):
    """How to run the workflow."""

    format: Format = 1
    papers: list[Slug] | None = Field(
        None, min_length=1, description="Folders of data/papers; all of them if left out."
    )
    language: Literal["en", "pt"] = Field("en", description="The language of figure labels.")
    seed: Count = Field(2020, ge=0, description="For every random sample.")
    solver: Solver = Field(default_factory=Solver)
    figures: Figures = Field(default_factory=Figures)


def load_config(overrides: Mapping[str, Any] | None = None) -> tuple[Config, Document]:
    """config.yaml, under whatever Snakemake's --config and --configfile change."""
    document = read_yaml(CONFIG)
    if overrides and isinstance(document.data, dict):
        lines = {
            key: line for key, line in document.lines.items() if key and key[0] not in overrides
        }
        document = Document(f"{CONFIG} with --config", _merged(document.data, overrides), lines)
    return validate(document, Config), document


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}
