"""Support for the projects and baselines of earlier releases.

Their projects also name paths that must stay where they are, and that only lead elsewhere:

- 0.1.0: `cli.plan`, `cli.steps`, `papers.article` and `papers.extras`;
- 0.2.0: `papers.comparisons` and `pipeline.load.lift_rate_limit`.
"""
