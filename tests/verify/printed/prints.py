"""Made-up printed figures, from SciPy's runs of equations that are typed here."""

import numpy as np
from scipy.integrate import solve_ivp

from epirepro.base.config import Config
from epirepro.papers.paper import load_paper
from epirepro.tracing.printed import Axis, Box, Panel, PrintedCurve, PrintedFigure
from epirepro.verify.printed.compare import compare_print

BOX = Box(0, 0, 400, 300)
MODEL = """
name: SIRS
states: [S, I, R]
infected: [I]
parameters: {beta: 0.5, gamma: 0.1, omega: 0.02}
derived: {incidence: beta*S*I}
flows:
  - {from: S, to: I, rate: beta*S*I, infection: true}
  - {from: I, to: R, rate: gamma*I}
  - {from: R, to: S, rate: omega*R}
initial: {S: 1 - I - R, I: 0.01, R: 0}
labels: {S: Susceptible, I: Infected, R: Recovered}
"""
PAPER = """
title: Waning immunity in a made-up town
citation: A. B. Quintanilha, Waning immunity in a made-up town, 2020.
scenarios:
  base:
    model: sirs
    label: No masks
    source: Figure 1
    set:
      omega: {assumed: Not given., range: [0.01, 0.05]}
      I: {assumed: Not given., range: [0.001, 0.1]}
    until: {value: 100, assumed: Not given., range: [50, 200]}
  masks: {like: base, label: Masks, source: Figure 2, set: {beta: 0.3}}
figures:
  fig1: {title: One, runs: [base]}
  fig2: {title: Two, runs: [masks]}
  fig3: {title: Both, runs: [base, masks]}
  fig4_2: {title: Plane, kind: phase_plane, runs: [base], axes: {S: [0, 1], I: [0, 1]}}
"""


def solved(rates, start, until, names):
    times = np.linspace(0, until, 400)
    run = solve_ivp(lambda t, y: rates(*y), (0, until), start, t_eval=times, rtol=1e-9, atol=1e-12)
    return dict(zip(names, run.y, strict=True)) | {"t": times}


def sirs(beta=0.5, gamma=0.1, omega=0.03, I=0.04, until=80):
    def rates(S, I, R):
        return omega * R - beta * S * I, beta * S * I - gamma * I, gamma * I - omega * R

    return solved(rates, [1 - I, I, 0], until, "SIR")


def panel(lines, x="t", y="", resolution=0.0, log=False):
    """Each line is a legend with its x and y. The axes leave a margin around them."""
    right, top = (1.05 * max(line[k].max() for line in lines) for k in (1, 2))
    up = Axis(top / 1000, top, log=True, label=y) if log else Axis(-0.05 * top, top, label=y)
    curves = [PrintedCurve(np.array(line[1:]), line[0]) for line in lines]
    return Panel(BOX, Axis(-0.05 * right, right, label=x), up, curves, resolution=resolution)


def series(run, legends="SIR", **more):
    lines = [(legend, run["t"], run[name]) for legend, name in zip(legends, "SIR", strict=True)]
    return panel(lines, **more)


def figure(number, *panels):
    return PrintedFigure(str(number), "", 0, BOX, list(panels))


def made_up_paper(root, text=PAPER, model=MODEL):
    folder = root / "data/papers/town"
    (folder / "models").mkdir(parents=True, exist_ok=True)
    (folder / "models/sirs.yaml").write_text(model, encoding="utf-8")
    (folder / "paper.yaml").write_text(text, encoding="utf-8")
    return load_paper("town", root)


def compared(paper, *figures):
    return compare_print(paper, list(figures), Config(papers=[paper.name]))


def column(record, key, name=None):
    return [row[key] for row in record["printed"] if name in (None, row["figure"])]


def inferred(record, name):
    return {row["input"]: row["inferred"] for row in record["inferred"] if row["figure"] == name}
