"""A path that release 0.1.0 imports. See `epirepro.compat`."""

from epirepro.compat.plan import make_plan

__all__ = ["make_plan"]
