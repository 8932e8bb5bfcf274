"""How a measure is declared: its arguments, what it returns and what it depends on."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TypeVar

from epirepro.measures import builtin
from epirepro.measures.measurement import Measurement

Compute = TypeVar("Compute", bound=Callable[..., Measurement])


class Returns(Enum):
    """A number must be compared with something to make a condition. A truth is one by itself."""

    NUMBER = auto()
    TRUTH = auto()


class DependsOn(Enum):
    """Which inputs can move a measure. A verdict that rests on an assumed one is marked."""

    EQUATIONS = auto()  # the parameters, and the start only through the population's totals
    RUN = auto()  # the parameters and the start
    RUN_TO_HORIZON = auto()  # those, and the time at which the scenario ends


class Effort(IntEnum):
    """What a measure costs, from the quickest to the slowest. Quick ones are tried first."""

    ALGEBRA = 0
    SOLVE = 1
    LONG_RUN = 2
    FIT = 3


@dataclass(frozen=True)
class Measure:
    """A function of the language. `compute` takes the runs, and then the measure's arguments."""

    name: str
    compute: Callable[..., Measurement]
    returns: Returns
    depends_on: DependsOn
    effort: Effort


_DECLARED: dict[str, Measure] = {}


def measure(
    returns: Returns, depends_on: DependsOn, effort: Effort | None = None
) -> Callable[[Compute], Compute]:
    """Declare a function as the measure of its own name.

    Its first parameter takes the `ScenarioRuns`. Each of the others is annotated with a kind of
    argument from `arguments.py`. By default, a measure costs one solve if it depends on a run.
    """
    if effort is None:
        effort = Effort.ALGEBRA if depends_on is DependsOn.EQUATIONS else Effort.SOLVE

    def declare(compute: Compute) -> Compute:
        name = compute.__name__
        if name in _DECLARED:
            raise TypeError(f"the measure '{name}' is declared twice")
        _DECLARED[name] = Measure(name, compute, returns, depends_on, effort)
        return compute

    return declare


@cache
def all_measures() -> dict[str, Measure]:
    """By name, the measures that the modules of `builtin` declare."""
    for module in iter_modules(builtin.__path__):
        import_module(f"{builtin.__name__}.{module.name}")
    return _DECLARED
