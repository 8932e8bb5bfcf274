"""Events that scenarios and what-ifs add, and how events and conditions are shown."""

import math

import pandas as pd
import pytest

from epirepro import simulate
from epirepro.base.config import load_config
from epirepro.base.errors import InputError
from epirepro.figures.build import draw_figure
from epirepro.figures.drawing import Request
from epirepro.figures.what_if import compare_what_if
from epirepro.model.formulas.expressions import parse
from epirepro.model.typeset import equations, latex, plain
from epirepro.notebook.article import Article
from epirepro.papers.paper import load_paper
from epirepro.pipeline.config_checks import check_comparisons
from epirepro.plots.diagram.draw import arrange
from epirepro.plots.trajectories import Panel, Run, draw_trajectories

MODEL = """name: Decay
states: [x]
parameters: {k: 0.1, day: 4}
flows: [{from: x, rate: k*x}]
initial: {x: 1}
"""
PAPER = """title: T
citation: C
scenarios:
  plain: {model: decay, source: s, until: 10}
  pulse:
    like: plain
    source: s
    events: [{at: day, set: {x: x + 1}, label: Import}]
  later: {like: pulse, source: s, set: {day: 6}}
  both: {like: later, source: s, events: [{at: day, set: {x: 2*x}}]}
figures:
  fig1: {title: F, runs: [plain]}
  gain: &gain
    {title: G, kind: attribution, runs: [later], against: pulse, causes: {Day: [day]},
     outcomes: {top: {label: Top, take: peak, of: x}}}
  unlike: {<<: *gain, against: plain}
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data/papers/mine/models").mkdir(parents=True)

    def files(paper=PAPER, what_if=""):
        config = f"what_if:\n  a: {{paper: mine, figure: fig1, {what_if}}}" if what_if else ""
        for name, text in (("models/decay", MODEL), ("paper", paper), ("../../../config", config)):
            (tmp_path / f"data/papers/mine/{name}.yaml").write_text(text, encoding="utf-8")

    files()
    return files


def test_inherited_events_come_first_and_use_the_heirs_inputs(write):
    finals = [simulate(s.model, 10)["x"].iloc[-1] for s in load_paper("mine").scenarios.values()]
    free, later = math.exp(-1), math.exp(-1) + math.exp(-0.4)
    assert finals == pytest.approx([free, free + math.exp(-0.6), later, 2 * later])


def test_a_wrong_event_is_reported_at_its_line(write):
    write(PAPER.replace("{x: x + 1}", "{y: 1}"))
    with pytest.raises(InputError, match=r"line 8: scenarios.pulse.events\[1\].set.y: unknown"):
        load_paper("mine")


def test_the_notebook_lists_inherited_events(write, monkeypatch):
    shown = []
    monkeypatch.setattr("epirepro.notebook.article.show", shown.append)
    Article("mine", "paper", None).inputs("plain", "later")
    assert len(shown) == 1 and "later" in shown[0] and "x becomes x" in shown[0]


def test_attribution_needs_the_same_events(write):
    paper, config = load_paper("mine"), load_config()[0]

    def shares(name):
        return draw_figure(Request(paper, name, config)).table

    assert shares("gain")["fall"].item() == pytest.approx(math.exp(-0.4) - math.exp(-0.6))
    with pytest.raises(InputError, match="plain and later have different events"):
        shares("unlike")


def test_a_what_if_adds_events(write):
    write(what_if="events: [{at: 5, set: {k: 0}}]")
    drawing, _ = compare_what_if(load_paper("mine"), load_config()[0].what_if["a"], 1e-12)
    finals = drawing.table.groupby("run")["x"].last()
    assert list(finals) == pytest.approx([math.exp(-1), math.exp(-0.5)])
    assert "with events" in drawing.sheet.legend


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("events: [{at: 2020-11-15, set: {k: 0}}]", "is a date"),
        ("until: 3", "needs 'set', 'events' or both"),
        ("events: [{at: 5, set: {q: 0}}]", r"line 2: what_if.a.events\[1\].set.q: unknown"),
        ("events: [{at: x, set: {k: 0}}]", r"what_if.a.events\[1\].at: .* use 'when'"),
    ],
)
def test_a_wrong_what_if_is_refused(write, entry, message):
    write(what_if=entry)
    with pytest.raises(InputError, match=message):
        check_comparisons(*load_config(), ["mine"])


@pytest.mark.parametrize(
    ("text", "typeset"),
    [
        ("(x > 0.05)", r"\left[x > 0.05\right]"),
        ("(t >= k or k != 0)", r"\left[t \geq k \;\text{or}\; k \neq 0\right]"),
        (
            "x*piecewise(0.4, 30 <= t < 60, 1/7)",
            r"x \begin{cases}0.4 & 30 \leq t < 60 \\ \frac{1}{7} & \text{otherwise}\end{cases}",
        ),
    ],
)
def test_conditions_read_as_written(model_from, text, typeset):
    system = model_from(MODEL.replace("k*x", f"'{text}'")).system
    assert plain(parse(text, system.names)) == text
    assert latex(system.flows[0].rate, system) == typeset
    assert all(label.startswith("$") for label in arrange(system)[1].values())


def test_events_follow_the_equations(model_from):
    system = model_from(MODEL + "events: [{when: x < 0.5, set: {x: 1.2*x}}]").system
    assert equations(system)[-1] == r"\text{when}\; x < 0.5:\quad x \leftarrow 1.2 x"


def test_few_marks_are_lines_and_many_are_ticks(model_from):
    marks = [(2.5, "Lockdown"), (2.5, ""), (99, "Too late"), *((t, "") for t in range(10))]
    table = pd.DataFrame({"t": [0, 10], "x": [1, 2]})
    run = Run("a", "a", model_from(MODEL).system, table, marks=marks)
    sheet = draw_trajectories([Panel([run], ["x"])])
    ticks, lines = (drawn.get_segments() for drawn in sheet.axes[0].collections)
    assert list(sheet.legend) == ["Event or switch", "Lockdown (t = 2.5)"]
    assert len(ticks) == 10 and ticks[0][1, 1] < 0.1
    assert [line.tolist() for line in lines] == [[[2.5, 0], [2.5, 1]]]
