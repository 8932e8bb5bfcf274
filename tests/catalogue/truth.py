"""What the closed forms say of a claim, under each convention that authors follow."""

import ast
import math
import operator
from dataclasses import dataclass
from functools import cache
from itertools import product

from scipy.optimize import brentq

from tests.catalogue.expressions import evaluate, parsed

SAME = 1e-9  # two closed forms this close, as a share, are one number
CLEAR = 1e-3  # any closer than this, and rounding could decide
WIDEST = (1e-12, 1e9)  # where a threshold is sought
COMPARISONS = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


class Undecided(Exception):
    """The closed forms do not say, or not clearly."""


@dataclass(frozen=True)
class Reading:
    """A choice on each point of measures/conventions.py that bears on the catalogue."""

    population: str = "long-run"
    power: int = 1  # of the reproduction number: 2 is from host to host through a vector
    full_jacobian: bool = False  # a conserved total then gives a zero eigenvalue


OURS = Reading()


def readings(entry):
    populations = ["long-run", "before-outbreak", "at-start"]
    choices = product(populations, range(1, entry.generations + 1), [False, True])
    return [Reading(*choice) for choice in choices]


def measured(entry, measure, values, reading=OURS):
    if measure not in entry.forms:
        raise Undecided(measure)
    if measure == "reproduction_number()":
        return _reproduction_number(entry, values, reading)
    if measure.startswith("threshold(") and reading.population != OURS.population:
        return _threshold(entry, measure.removeprefix("threshold(")[:-1], values, reading)
    if measure.startswith("stable(") and reading.full_jacobian and _may_conserve(entry):
        return False
    if measure.endswith(", endemic)") and not measured(entry, "exists(endemic)", values):
        raise Undecided(measure)
    value = evaluate(entry.forms[measure], values)
    if math.isinf(value):
        raise Undecided(measure)
    return value


def rival_values(entry, measure, values):
    """The measure under each convention that gives it a value."""
    found = []
    for reading in readings(entry):
        try:
            found.append(measured(entry, measure, values, reading))
        except Undecided:
            continue
    return found


def holds(entry, condition, values, reading=OURS):
    """True, False, or None if the closed forms leave it open."""

    def number(node):
        text = _text(node)
        if isinstance(node, ast.Call):
            return measured(entry, text, values, reading)
        inner = {name: measured(entry, name, values, reading) for name in _calls(node)}
        for measure, value in inner.items():
            text = text.replace(measure, f"({value})")
        return evaluate(text, values)

    def truth(node):
        match node:
            case ast.UnaryOp(op=ast.Not()):
                return not truth(node.operand)
            case ast.BoolOp(op=ast.And()):
                return all(map(truth, node.values))
            case ast.Compare(ops=[comparison], comparators=[right]):
                return _compared(type(comparison), number(node.left), number(right))
        return bool(number(node))

    try:
        return truth(_tree(condition))
    except Undecided:
        return None


_tree = cache(parsed)
_text = cache(ast.unparse)


@cache
def _calls(node):
    return [ast.unparse(each) for each in ast.walk(node) if isinstance(each, ast.Call)]


def _compared(comparison, left, right):
    if math.isnan(left) and comparison is not ast.Eq:
        raise Undecided
    if math.isclose(left, right, rel_tol=SAME):
        left = right
    elif math.isclose(left, right, rel_tol=CLEAR):
        raise Undecided
    return COMPARISONS[comparison](left, right)


def _reproduction_number(entry, values, reading):
    if reading.population == "long-run":
        return evaluate(entry.forms["reproduction_number()"], values) ** reading.power
    if reading.population == "before-outbreak":
        values = values | entry.start(values, **dict.fromkeys(entry.model["infected"], 0))
    return evaluate(entry.reproduction, values) ** reading.power


def _threshold(entry, name, values, reading):
    def excess(value):
        return _reproduction_number(entry, values | {name: value}, reading) - 1

    try:
        return brentq(excess, *WIDEST, xtol=WIDEST[0] * SAME, maxiter=500)
    except ValueError as error:
        raise Undecided(name) from error


def _may_conserve(entry):
    """Only births at a fixed rate are sure to leave no total conserved."""
    births = [flow for flow in entry.model.get("flows", []) if "from" not in flow]
    return bool(entry.totals) or entry.generations > 1 or not births
