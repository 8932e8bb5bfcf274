"""JSON Schemas from the validators of the YAML files: `python -m epirepro.report.schemas DIR`."""

import sys
from pathlib import Path
from typing import Any

from epirepro.base.config import Config
from epirepro.base.files import write_json
from epirepro.base.schema import Strict
from epirepro.model.spec import ModelSpec
from epirepro.papers.spec import PaperSpec
from epirepro.report.reference import Reference
from epirepro.verify.claims.spec import ClaimsSpec


def schemas() -> dict[str, dict[str, Any]]:
    files: dict[str, type[Strict]] = {
        "model": ModelSpec,
        "paper": PaperSpec,
        "claims": ClaimsSpec,
        "reference": Reference,
        "config": Config,
    }
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {f"{name}.json": dialect | spec.model_json_schema() for name, spec in files.items()}


if __name__ == "__main__":
    for name, schema in schemas().items():
        write_json(Path(sys.argv[1]) / name, schema)
