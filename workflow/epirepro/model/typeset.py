"""Names and formulas for people to read: as LaTeX, and as plain text."""

import re

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.conventions import split_super_sub
from sympy.printing.latex import greek_letters_set
from sympy.printing.pretty.pretty_symbology import greek_unicode

from epirepro.model.formulas.conditions import Choose, Nonsmooth
from epirepro.model.formulas.expressions import symbol
from epirepro.model.formulas.printing import MathPrinter, PlainPrinter, with_decimals
from epirepro.model.system import Event, System

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _stem_and_subscript(name: str) -> tuple[str, str]:
    if name.strip("_") != name or "__" in name:
        return name, ""
    stem, _, subscripts = split_super_sub(name)
    return stem, ",".join(subscripts)


def plain_name(name: str) -> str:
    """`tau1` as τ₁."""
    stem, subscript = _stem_and_subscript(name)
    letter: str = greek_unicode.get(stem, stem)
    if subscript.isdigit():
        return letter + subscript.translate(_SUBSCRIPTS)
    return letter + name.removeprefix(stem)


def latex_name(name: str) -> str:
    # SymPy's own rules would read `Rdot` or `subhat` as a letter with an accent.
    def word(text: str) -> str:
        if text in greek_letters_set:
            return str(sp.latex(sp.Symbol(text)))
        return text if len(text) == 1 or text.isdigit() else rf"\mathrm{{{text}}}"

    if name.endswith("(0)"):
        return latex_name(name.removesuffix("(0)")) + "(0)"
    stem, subscript = _stem_and_subscript(name)
    return word(stem.replace("_", r"\_")) + (f"_{{{word(subscript)}}}" if subscript else "")


def latex(expression: sp.Expr, system: System, *, as_condition: bool = False) -> str:
    """LaTeX in the field's order: in a product, the parameters come before the states."""
    names = {s: latex_name(s.name) for s in expression.free_symbols}

    def place(factor: sp.Expr) -> tuple[int, int]:
        base = factor.as_base_exp()[0]
        if isinstance(base, Choose):  # a factor after it would seem to belong to one case
            return 3, 0
        if isinstance(base, AppliedUndef):  # a sum over groups
            return 2, 0
        if base in system.symbols:
            return 1, system.symbols.index(base)
        if base.is_Symbol and base.name in system.parameters:
            return 0, 1 + system.parameters.index(base.name)
        if base.is_Add and not base.has(*system.symbols):
            return 0, 1 + len(system.parameters)
        return (2 if factor.is_Add and factor.has(*system.symbols[1:]) else 0), 0

    def arrange(part: sp.Expr) -> sp.Expr:
        if part.is_Rational and not part.is_Integer and part.q > 9:
            return sp.Float(part, 6)
        if isinstance(part, Nonsmooth):
            return part.func(*map(arrange, with_decimals(part).args), evaluate=False)
        if part.is_Pow:
            return sp.Pow(arrange(part.base), part.exp, evaluate=False)
        if not (part.is_Add or part.is_Mul):
            return part
        parts = [arrange(argument) for argument in part.args]
        if part.is_Mul:
            return sp.Mul(*sorted(parts, key=place), evaluate=False)
        parts.sort(key=lambda term: term.could_extract_minus_sign())
        return sp.Add(*parts, evaluate=False)

    printer = MathPrinter({"symbol_names": names, "order": "none"})
    printer.moving = system.symbols
    text = str((printer.condition if as_condition else printer.doprint)(arrange(expression)))
    # A thin space keeps a name of several letters apart from the factors before and after it.
    text = re.sub(r"(?<=[\w}]) (?=\\mathrm)", r"\\,", text)
    return re.sub(r"(\\mathrm\{\w+\}) (?=\w)", r"\1\\,", text)


def equations(system: System) -> list[str]:
    """One line of LaTeX for each derivative, each derived quantity and each event."""
    lines = []
    for state in system.states:
        terms = [system.equations[state]] if state in system.equations else []
        terms = terms or system.signed_flows(state)
        right = " + ".join(latex(term, system) for term in terms).replace("+ -", "-") or "0"
        lines.append(rf"\frac{{d{latex_name(state)}}}{{dt}} = {right}")
    lines += [
        f"{latex(symbol(name), system)} = {latex(formula, system)}"
        for name, formula in system.derived.items()
    ]
    return lines + [latex_event(event, system) for event in system.events]


def latex_event(event: Event, system: System) -> str:
    """Without its label, which is the user's text and not LaTeX."""

    def written(formula: sp.Expr) -> str:
        return latex(with_decimals(formula), system)

    if event.when is not None:
        moment = rf"\text{{when}}\; {latex(event.when, system, as_condition=True)}"
    else:
        moment = rf"\text{{at}}\; t = {written(event.at)}"
    if event.every is not None:
        moment += rf"\;\text{{and then every}}\; {written(event.every)}"
    changes = (rf"{latex_name(name)} \leftarrow {written(x)}" for name, x in event.changes.items())
    return moment + r":\quad " + r",\quad ".join(changes)


def plain(expression: sp.Expr) -> str:
    """A formula in the notation of model files."""
    return str(PlainPrinter({"full_prec": False}).doprint(expression)).replace("**", "^")
