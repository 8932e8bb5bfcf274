"""The command line, and the steps that the Snakemake rules call."""
