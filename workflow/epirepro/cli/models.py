"""The commands that work on one model file."""

import sys
from argparse import Namespace

from epirepro.base.files import available_cores
from epirepro.base.numbers import describe_runs
from epirepro.base.tables import csv_text
from epirepro.cli.options import chosen_model, number, ranges, whole_number


def sweep(options: Namespace) -> int:
    from epirepro.solve.ensemble import Engine
    from epirepro.solve.sweep import TOLERANCE, sweep_chunks

    cores = whole_number("--cores", options.cores) if options.cores else available_cores()
    engine = Engine(options.engine, TOLERANCE, cores)
    chunks = sweep_chunks(
        chosen_model(options),
        ranges(options.vary),
        whole_number("--samples", options.samples),
        number("--until", options.until),
        whole_number("--seed", options.seed),
        engine,
    )
    for index, chunk in enumerate(chunks):
        sys.stdout.write(csv_text(chunk, header=index == 0))
    failed = ", and their states are left empty" if engine.tally["failed"] else ""
    print(describe_runs(engine.tally) + failed, file=sys.stderr)
    return int(bool(failed))
