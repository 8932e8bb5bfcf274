"""The inputs that a theorem ranges over. Points in it have the axes (sides, points)."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from epirepro.model.formulas.numeric import Array, Mask
from epirepro.papers.scenario import Scenario
from epirepro.papers.spec import HORIZON
from epirepro.solve.sampling import is_wide, spread, unit_samples
from epirepro.verify.admissible import admissible, completed
from epirepro.verify.claims.spec import ClaimSpec


@dataclass
class Side:
    """One input and its range. The first of the scenarios that share it gives its own value."""

    name: str
    low: float
    high: float
    scenarios: list[Scenario] = field(default_factory=list)

    @property
    def own(self) -> float:
        return self.scenarios[0].value(self.name)

    def share(self, values: Array) -> Array:
        """The inverse of `spread`."""
        if is_wide(self.low, self.high):
            return np.asarray(np.log(values / self.low) / np.log(self.high / self.low))
        return (values - self.low) / ((self.high - self.low) or 1.0)

    def is_as_given(self, value: float) -> bool:
        """Whether each scenario has this value anyway, whatever the other inputs are."""
        return all(
            each.value(self.name) == value and not _follows(each, self.name)
            for each in self.scenarios
        )


def _follows(scenario: Scenario, name: str) -> bool:
    return name != HORIZON and bool(scenario.model.inputs[name].free_symbols)


def _free(scenario: Scenario) -> dict[str, tuple[float, float]]:
    """The assumed inputs that can be sampled. One that is a formula follows the others."""
    assumed = scenario.assumed.items()
    return {
        name: each.range for name, each in assumed if each.range and not _follows(scenario, name)
    }


class Box:
    """What we assumed for a scenario is a side too, so the verdict does not rest on our guess."""

    def __init__(self, claim: ClaimSpec, base: Scenario, scenarios: Collection[Scenario]) -> None:
        base.model.require_inputs(*claim.for_all)
        words = set(re.findall(r"\w+", f"{claim.given} {claim.holds}")) - {base.name}
        others = sorted((each for each in scenarios if each.name in words), key=lambda x: x.name)
        self.scenarios = [base, *others]
        sides: dict[tuple[str, str], Side] = {}
        for scenario in self.scenarios:
            stated = {n: ends for n, ends in claim.for_all.items() if n in scenario.model.inputs}
            for name, ends in (_free(scenario) | stated).items():
                # Scenarios that inherit an assumed input share it.
                origin = "" if name in stated else scenario.assumed[name].declared_in
                sides.setdefault((origin, name), Side(name, *ends)).scenarios.append(scenario)
        self.sides = list(sides.values())
        self.low = np.array([[side.low] for side in self.sides])
        self.high = np.array([[side.high] for side in self.sides])
        self.own = np.array([[side.own] for side in self.sides])

    def sample(self, count: int, seed: int) -> Array:
        return self.at(next(unit_samples(len(self.sides), count, seed, chunk=count)))

    def at(self, shares: Array) -> Array:
        """The points at these shares of each side. One past an end is exactly at that end."""
        shares = shares.clip(0, 1)
        rows = [spread(row, x.low, x.high) for row, x in zip(shares, self.sides, strict=True)]
        return np.where(shares == 1, self.high, self.clipped(np.array(rows)))

    def shares(self, points: Array) -> Array:
        return np.array([x.share(row) for row, x in zip(points, self.sides, strict=True)])

    def clipped(self, points: Array) -> Array:
        return np.asarray(points.clip(self.low, self.high))

    @property
    def home(self) -> Array:
        """The point of the box that is nearest to the scenario's own values."""
        return self.clipped(self.own)

    @property
    def degenerate_ends(self) -> tuple[Mask, Mask]:
        """By side, whether its low end is zero, and whether its high end is zero or one."""
        return self.low == 0, np.isin(self.high, (0, 1))

    def on_degenerate_face(self, points: Array) -> Mask:
        """By side and point."""
        low, high = self.degenerate_ends
        return np.asarray((low & (points == self.low)) | (high & (points == self.high)))

    def varied(self, points: Array) -> dict[str, dict[str, Array]]:
        """By scenario, its inputs at the points, with those that keep its totals."""
        varied = {}
        for scenario in self.scenarios:
            inputs = {
                side.name: row
                for side, row in zip(self.sides, points, strict=True)
                if any(each is scenario for each in side.scenarios)
            }
            horizons = inputs.pop(HORIZON, np.full(points.shape[1], scenario.until))
            varied[scenario.name] = completed(scenario.model, inputs) | {HORIZON: horizons}
        return varied

    def admits(self, points: Array, *, any_share: bool = False) -> Mask:
        varied = self.varied(points)
        each = [
            admissible(scenario.model, varied[scenario.name], any_share=any_share)
            for scenario in self.scenarios
        ]
        return np.asarray(np.all(each, axis=0))

    def labelled(self, point: Array, wanted: Mask) -> dict[str, float]:
        """The values of some sides at one point."""
        inputs: dict[str, float] = {}
        for index in np.flatnonzero(wanted):
            side = self.sides[index]
            scenario = side.scenarios[0]
            label = scenario.shown(side.name)
            if label in inputs:
                label = f"{label} in {scenario.name}"
            inputs[label] = float(point[index, 0])
        return inputs
