"""Time commands against each other, each in a new process. Prints a Markdown table."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ROUNDS = 5
MODELS = Path(__file__).parents[1] / "tests/files/models"


def seconds(*arguments):
    start = time.perf_counter()
    command = [sys.executable, "-m", "epirepro", *map(str, arguments)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def compare(title, commands, reference):
    """Each command takes turns with the reference, so that a slow spell falls on both."""
    times = np.array([(seconds(*command), seconds(*reference)) for command in commands])
    ratios = times[:, 0] / times[:, 1]
    spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
    print(f"| {title} | {np.median(times[:, 0]):.1f} | {np.median(ratios):.2f} | {spread} |")


if __name__ == "__main__":
    print("\n| Command | Seconds | Ratio | Range |\n|---|---|---|---|")
    ages = MODELS / "sixteen_ages.yaml"
    compare(
        "`analyse` ÷ `simulate`, on sixteen age groups",
        [("analyse", ages)] * ROUNDS,
        ("simulate", ages, "--until", 365),
    )
    compare(
        "`trace` on a paper of four vector figures ÷ `simulate` on a three-state model",
        [("trace", MODELS.parent / "printed/sirim_stand_in.pdf")] * ROUNDS,
        ("simulate", MODELS / "closed_sir.yaml", "--until", 100),
    )
    data = os.environ.get("EPIREPRO_TEST_DATA")
    files = sorted(Path(data, "../sbml/biomodels").glob("*.xml")) if data else []
    if not files:
        print("\nNo SBML row: there is no ../sbml/biomodels beside EPIREPRO_TEST_DATA.")
        sys.exit()
    compare(
        f"`simulate` on each of {len(files)} BioModels files ÷ on a three-state YAML model",
        [("simulate", file, "--until", 100) for file in files],
        ("simulate", MODELS / "closed_sir.yaml", "--until", 100),
    )
