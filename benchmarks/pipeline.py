"""Time the workflow against one minimal notebook, in a copy of the checkout. Prints Markdown."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import nbformat
import psutil

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
SNAKEMAKE = (BIN / "snakemake", "--cores", "4")
PARTS = ("Snakefile", "config.yaml", "notebooks", "data", "profiles")
ROUNDS = 3
UNSHARED = {"EPIREPRO_PRELOAD": "0"}  # each job loads its own libraries, as on a cluster
VECTOR_PDF = ROOT / "tests/files/printed/sirim_stand_in.pdf"
ONE_PAPER = (BIN / "epirepro", "run", "sirim", "--cores", "4")
COMPARISON = (*SNAKEMAKE, "results/sirim/tables/printed.csv")
MINIMAL = """\
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import solve_ivp

times = np.linspace(0, 5, 100)
plt.plot(times, solve_ivp(lambda t, y: -y, (0, 5), [1], t_eval=times).y[0])
plt.savefig("decay.png")
"""


def seconds(folder, *command, status=0, **variables):
    start = time.perf_counter()
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, encoding="utf-8"
    )
    if done.returncode != status:
        sys.exit(f"{command} ended with {done.returncode}:\n{done.stderr}")
    return time.perf_counter() - start


def prepare(folder):
    for part in PARTS:
        copy = shutil.copytree if (ROOT / part).is_dir() else shutil.copy
        copy(ROOT / part, folder / part)
    (folder / "empty").mkdir()
    (folder / "empty/Snakefile").touch()
    kernel = {"kernelspec": {"name": "python3", "language": "python", "display_name": "Python"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(MINIMAL)], metadata=kernel)
    nbformat.write(notebook, folder / "minimal.ipynb")


def with_pdf(folder):
    with (folder / "config.yaml").open("a", encoding="utf-8") as config:
        config.write(f"\npdf: {{sirim: {json.dumps(str(VECTOR_PDF))}}}\n")
    return folder


def one_round(folder):
    """For each row, our time and that of its yardstick, measured next to it."""

    def unit():
        return median(seconds(folder, BIN / "papermill", "minimal.ipynb", "o.ipynb") for _ in "123")

    def paired(ours, theirs, count):
        times = [(seconds(*ours), seconds(*theirs)) for _ in range(count)]
        return tuple(map(median, zip(*times, strict=True)))

    before, clean, between = unit(), seconds(folder, *SNAKEMAKE), unit()
    idle = paired((folder, *SNAKEMAKE), (folder / "empty", *SNAKEMAKE), 5)
    paper = folder / "data/papers/sirp/paper.yaml"
    text = paper.read_text(encoding="utf-8")
    paper.write_text(text.replace("a0: 0.105", "a0: 0.106"), encoding="utf-8")
    edited = seconds(folder, *SNAKEMAKE, status=1)  # the figures move, so the gate fails
    after = unit()
    unshared = in_a_copy(lambda other: seconds(other, *SNAKEMAKE, **UNSHARED))
    last = unit()
    plain = in_a_copy(lambda other: seconds(other, *ONE_PAPER))
    compared = in_a_copy(lambda other: seconds(with_pdf(other), *ONE_PAPER))
    final = unit()
    start = paired((folder, BIN / "epirepro", "--help"), (folder, sys.executable, "-c", "pass"), 21)
    return {
        "Clean build|one minimal notebook": (clean, (before + between) / 2),
        "Clean build, not preloaded|one minimal notebook": (unshared, (after + last) / 2),
        "Nothing to do|an empty Snakefile": idle,
        "One edited `sirp` scenario|one minimal notebook": (edited, (between + after) / 2),
        "What a vector PDF adds|one minimal notebook": (compared - plain, (last + final) / 2),
        "`epirepro --help`|`python -c pass`": start,
    }


def largest_job(folder, command=SNAKEMAKE):
    """In MB, sampled during a clean build. A notebook's job is its runner and its kernel."""
    build = psutil.Popen(command, cwd=folder, env=os.environ | UNSHARED, stderr=subprocess.DEVNULL)
    largest = 0
    while build.poll() is None:
        try:
            for job in build.children():
                members = [job, *job.children(recursive=True)]
                largest = max(largest, sum(member.memory_info().rss for member in members))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.02)
    return largest / 2**20


def in_a_copy(measure):
    with tempfile.TemporaryDirectory() as folder:
        prepare(Path(folder))
        return measure(Path(folder))


if __name__ == "__main__":
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"  # for the unit's kernel
    memory = in_a_copy(largest_job)  # this also warms the caches
    pdf_memory = in_a_copy(lambda folder: largest_job(with_pdf(folder), COMPARISON))
    rounds = [in_a_copy(one_round) for _ in range(ROUNDS)]
    print("| Work | Yardstick | Seconds | Its seconds | Ratio | Range |\n" + "|---" * 6 + "|")
    for row in rounds[0]:
        ours, theirs = zip(*(each[row] for each in rounds), strict=True)
        ratios = [one / other for one, other in zip(ours, theirs, strict=True)]
        print(
            f"| {row.replace('|', ' | ')} | {median(ours):.3g} | {median(theirs):.3g} "
            f"| {median(ratios):.3g} | {min(ratios):.3g} to {max(ratios):.3g} |"
        )
    print(f"\nThe largest job took {memory:.0f} MB.")
    print(f"The comparison with a vector PDF took {pdf_memory:.0f} MB.")
