"""Formulas as text, worked out with no help from epirepro."""

import ast
import math
import re
from functools import cache

import sympy
from scipy.special import lambertw

NAME = re.compile(r"\b[A-Za-z_]\w*\b(?!\()")


def piecewise(*parts):
    chosen = (value for value, holds in zip(parts[::2], parts[1::2], strict=False) if holds)
    return next(chosen, parts[-1])


BUILT_IN = {name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos", "pi")} | {
    "lambertw": lambda x: lambertw(x).real,
    "mod": math.fmod,
    "piecewise": piecewise,
    "cycle": math.nan,  # the limit of a run that oscillates for ever: it equals nothing
    "unknown": math.inf,  # where we have no closed form
}


@cache
def compiled(text):
    return compile(str(text).replace("^", "**"), "<catalogue>", "eval")


def evaluate(text, values):
    return eval(compiled(text), BUILT_IN, values)


def parsed(text):
    return ast.parse(text.replace("^", "**"), mode="eval").body


def names_in(text):
    return set(NAME.findall(str(text)))


def substituted(text, replacements):
    def replacement(match):
        return f"({replacements[match[0]]})" if match[0] in replacements else match[0]

    return NAME.sub(replacement, str(text))


def expanded(text, abbreviations):
    while names_in(text) & set(abbreviations):
        text = substituted(text, abbreviations)
    return str(text)


@cache
def tidied(text, multiply_out=False):
    """Without the needless brackets and factors that substitution leaves."""
    names = {name: sympy.Symbol(name) for name in names_in(text)}
    formula = sympy.sympify(text, names | {"max": sympy.Function("max")})
    return str(formula.expand() if multiply_out else formula)
