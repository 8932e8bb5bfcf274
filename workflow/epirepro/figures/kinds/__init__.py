"""The kinds of figure, a module each. Adding a module adds a kind: see `figures.kind.Kind`."""

import pkgutil
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, Union, cast, get_args

from pydantic import BeforeValidator, Field

from epirepro.figures.kind import Kind

DEFAULT_KIND = "trajectories"


def _kind_in(name: str) -> type[Kind]:
    """The class that the module `name` declares for `kind: name`."""
    module = import_module(f"{__name__}.{name}")
    for member in vars(module).values():
        is_kind = isinstance(member, type) and issubclass(member, Kind)
        if is_kind and get_args(member.model_fields["kind"].annotation) == (name,):
            return cast(type[Kind], member)
    raise TypeError(f'{module.__file__} must define a Kind with `kind: Literal["{name}"]`')


def _with_default_kind(figure: Any) -> Any:
    return {"kind": DEFAULT_KIND, **figure} if isinstance(figure, dict) else figure


KINDS = {module.name: _kind_in(module.name) for module in pkgutil.iter_modules(__path__)}

# An entry of `figures` in paper.yaml. A type checker cannot follow a union built at run time.
if TYPE_CHECKING:
    FigureSpec = Kind
else:
    FigureSpec = Annotated[
        Union[*KINDS.values()], Field(discriminator="kind"), BeforeValidator(_with_default_kind)
    ]
