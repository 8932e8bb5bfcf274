"""Support for the projects and baselines of earlier releases."""
