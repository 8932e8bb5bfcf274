"""Arithmetic text to SymPy. The text is parsed and walked; it is never run as Python."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import sympy as sp

from epirepro.base import limits
from epirepro.base.accents import composed
from epirepro.base.errors import InputError, unknown
from epirepro.base.numbers import normalised_number
from epirepro.model.formulas.conditions import (
    AtMost,
    Both,
    Choose,
    Condition,
    Either,
    Equal,
    Less,
    Not,
    as_condition,
)
from epirepro.model.formulas.functions import BY_SPELLING

TIME = sp.Symbol("t", real=True)
_LARGEST_LITERAL = 1e308  # the last power of ten that a float holds
NAME = re.compile(r"[^\W\d]\w*")
LOGIC = ("and", "or", "not")
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_COMPARISONS: dict[type, Callable[[sp.Expr, sp.Expr], sp.Expr]] = {
    ast.Lt: Less,
    ast.LtE: AtMost,
    ast.Gt: lambda left, right: Less(right, left),
    ast.GtE: lambda left, right: AtMost(right, left),
    ast.Eq: Equal,
    ast.NotEq: lambda left, right: Not(Equal(left, right)),
}
_TOKEN = re.compile(rf"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)|{NAME.pattern}")
_TYPOGRAPHY = str.maketrans(
    {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="}
)
_HINTS = {"%": "; a remainder is mod(a, b)", "&": "; write 'and'", "|": "; write 'or', or abs(x)"}

Names = Mapping[str, sp.Expr]
Calls = Mapping[str, Callable[..., sp.Expr]]


def symbol(name: str) -> sp.Symbol:
    return sp.Symbol(name, real=True)


def syntax_tree(text: str, keywords: tuple[str, ...] = ()) -> ast.expr:
    """The tree of `text`. A name may be a Python keyword, unless it is among `keywords`."""
    if len(text) > limits.EXPRESSION_CHARACTERS:
        raise InputError(f"longer than the limit of {limits.EXPRESSION_CHARACTERS:,} characters")
    text = composed(text)
    names: list[str] = []

    def disguise(match: re.Match[str]) -> str:
        """Python's parser would refuse `lambda`, and would turn `Rª` into `Ra`."""
        if match["number"] or match[0] in keywords:
            return f"{match[0]} " if match["number"] else match[0]
        names.append(match[0])
        return f"n{len(names) - 1}"

    source = " ".join((normalised_number(text) or text).translate(_TYPOGRAPHY).split())
    if re.search(r"(?<![\w.])\d+,\d", source) and source.count(",") > len(
        re.findall("min|max", source)
    ):
        raise InputError(
            f"in '{text[:80]}', use a point in decimal numbers, or a space after each comma"
        )
    stray = re.search(r"[^\w\s+\-*/().,<>=!\[\]]", source)
    try:
        if stray:
            raise InputError(
                f"'{stray[0]}' has no meaning in the arithmetic '{text}'" + _HINTS.get(stray[0], "")
            )
        tree = ast.parse(_TOKEN.sub(disguise, source), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read '{text[:80]}' as arithmetic; check its brackets, write every product "
            "with *, and use a point in decimal numbers"
            + ("; equality is written ==" if re.search(r"[^<>=!]=[^=]", text) else "")
        ) from None
    level: list[ast.AST] = [tree]
    for _ in range(limits.EXPRESSION_DEPTH):
        for node in level:
            if isinstance(node, ast.Name):
                node.id = names[int(node.id[1:])]
            elif isinstance(node, ast.Attribute):
                node.attr = names[int(node.attr[1:])]
        level = [child for node in level for child in ast.iter_child_nodes(node)]
        if not level:
            return tree
    raise InputError(f"nested deeper than the limit of {limits.EXPRESSION_DEPTH}")


def parse(text: str, names: Names) -> sp.Expr:
    """A model that declares `or`, say, keeps that word as its own name."""
    return to_sympy(syntax_tree(text, tuple(word for word in LOGIC if word not in names)), names)


def to_sympy(node: ast.expr, names: Names, calls: Calls | None = None) -> sp.Expr:
    """`calls` adds functions, which receive the trees of their arguments."""
    match node:
        case ast.Constant(value=int() | float() as value):
            return checked(sp.Rational(repr(value)) if value < _LARGEST_LITERAL else sp.oo)
        case ast.Name(id=name):
            return _look_up(name, names)
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in OPERATORS:
            return OPERATORS[type(sign)](to_sympy(operand, names, calls))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in OPERATORS:
            first, second = to_sympy(left, names, calls), to_sympy(right, names, calls)
            if isinstance(op, ast.Pow) and second.is_number and abs(second) > limits.DEGREE:
                raise InputError(f"a power is above the limit of {limits.DEGREE}")
            return checked(OPERATORS[type(op)](first, second))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return Not(to_sympy(operand, names, calls))
        case ast.BoolOp(op=joint, values=parts):
            conditions = [as_condition(to_sympy(part, names, calls)) for part in parts]
            return checked(reduce(Both if isinstance(joint, ast.And) else Either, conditions))
        case ast.Compare(left=left, ops=signs, comparators=rest):
            sides = pairwise(to_sympy(side, names, calls) for side in (left, *rest))
            pairs = zip(signs, sides, strict=True)
            return checked(reduce(Both, [_COMPARISONS[type(s)](*pair) for s, pair in pairs]))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            if calls and name in calls:
                return call_with_trees(name, calls[name], arguments)
            if name not in BY_SPELLING:
                raise InputError(unknown("function", name, [*BY_SPELLING, *(calls or ())]))
            return checked(_called(name, [to_sympy(a, names, calls) for a in arguments]))
        case ast.Tuple():
            raise InputError("a comma stands outside a function; use a point in decimal numbers")
    raise InputError(f"only arithmetic is allowed here, not '{ast.unparse(node)[:80]}'")


def _called(name: str, values: list[sp.Expr]) -> sp.Expr:
    function = BY_SPELLING[name]
    if function.sympy is Choose:
        if len(values) < 3 or len(values) % 2 == 0:
            raise InputError("write this as piecewise(value, condition, …, otherwise)")
        result = values[-1]
        for value, condition in zip(values[-3::-2], values[-2::-2], strict=True):
            if isinstance(value, Condition) and not isinstance(condition, Condition):
                raise InputError("in piecewise, each value comes before its condition")
            result = Choose(value, as_condition(condition), result)
        return result
    if len(values) != (function.arguments or max(len(values), 2)):
        wanted = {1: "one value", 2: "two values", None: "two or more"}[function.arguments]
        raise InputError(f"{name} takes {wanted}")
    return function.sympy(*values)


def call_with_trees(name: str, function: Callable[..., Any], arguments: list[ast.expr]) -> Any:
    from inspect import signature

    try:
        signature(function).bind(*arguments)
    except TypeError:
        wanted = ", ".join(signature(function).parameters)
        raise InputError(f"write this as {name}({wanted})") from None
    return function(*arguments)


def _look_up(name: str, names: Names) -> sp.Expr:
    if name in names:
        return names[name]
    if re.search("[⁰¹²³⁴-⁹]", name):  # the next step would take I² for I2
        raise InputError(f"unknown name '{name}'; write a power with ^, as in I^2")
    # Keyboards give the micro sign for the Greek mu.
    alike = {unicodedata.normalize("NFKC", known): value for known, value in names.items()}
    meaning = ({"pi": sp.pi, "π": sp.pi} | alike).get(unicodedata.normalize("NFKC", name))
    if meaning is None:
        raise InputError(unknown("name", name, names))
    return meaning


def checked(expression: sp.Expr) -> sp.Expr:
    """The expression, if it is within the limits and can have a value."""
    size, degree = _size_and_degree(expression)
    if size > limits.EXPRESSION_SIZE:
        raise InputError(f"written out, it exceeds the limit of {limits.EXPRESSION_SIZE:,} terms")
    if degree > limits.DEGREE:
        raise InputError(f"its powers multiply to more than the limit of {limits.DEGREE}")
    if expression.is_number and not (expression.is_real and math.isfinite(expression)):
        raise InputError("this is not a finite real number")
    if expression.has(sp.zoo, sp.nan):
        raise InputError("this divides by zero")
    return expression


@lru_cache(maxsize=10_000)
def _size_and_degree(expression: sp.Expr) -> tuple[int, float]:
    if expression.is_Rational:
        return 1 + (expression.p.bit_length() + expression.q.bit_length()) // 8, 0
    if not expression.args:
        return 1, int(expression.is_Symbol)
    sizes, degrees = zip(*map(_size_and_degree, expression.args), strict=True)
    if expression.is_Pow and expression.exp.is_Rational:
        return 1 + sum(sizes), degrees[0] * abs(float(expression.exp))
    return 1 + sum(sizes), sum(degrees) if expression.is_Mul else max(degrees)


def substituted(formula: Any, definitions: Mapping[sp.Symbol, sp.Expr]) -> Any:
    """A formula or a matrix with `definitions` put in, and then the definitions that those use."""
    for _ in definitions:  # no chain of definitions is longer
        deeper = formula.xreplace(definitions)
        if deeper == formula:
            break
        formula = deeper
    return formula
