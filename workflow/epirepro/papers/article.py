"""A path that release 0.1.0 imports. See `epirepro.compat`."""

from epirepro.notebook.article import Article

__all__ = ["Article"]
