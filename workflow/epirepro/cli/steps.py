"""A module that release 0.1.0 runs. See `epirepro.compat`."""

import runpy

if __name__ == "__main__":
    runpy.run_module("epirepro.compat.steps", run_name="__main__")
