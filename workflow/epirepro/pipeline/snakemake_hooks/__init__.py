"""All that we read or change inside Snakemake, beyond its documented interface.

Any release of Snakemake may break these, so pyproject.toml caps its version. Reach an internal
through `internals.internal`, which stops with a clear message if it has gone.
"""
