"""Where Snakemake took its config from, so that an error can name the file and the line."""

from pathlib import Path

from epirepro.base.errors import InputError
from epirepro.base.yaml_file import Document, read_yaml
from epirepro.pipeline.snakemake_hooks.internals import Workflow, internal, internal_function


def config_origins(workflow: Workflow) -> list[Document]:
    """The config files, and then `--config`. Each overrides those before it."""
    files = [_config_file(Path(file)) for file in internal(workflow, "configfiles")]
    from_flag = internal(workflow, "config_settings.config") or {}
    return [*files, Document("--config", dict(from_flag))]


def _config_file(path: Path) -> Document:
    if path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    try:
        return read_yaml(path)
    except InputError:  # Snakemake's reader allows more than ours, but knows no line numbers
        load_configfile = internal_function("snakemake.common.configfile", "load_configfile")
        return Document(path, load_configfile(str(path)))
