"""A path that release 0.2.0 imports. See `epirepro.compat`."""

from epirepro.notebook.comparisons import show_observed, show_what_ifs

__all__ = ["show_observed", "show_what_ifs"]
