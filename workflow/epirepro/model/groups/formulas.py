"""Formulas over groups, rewritten on their syntax trees as formulas of single members."""

import ast
import re
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import product

import sympy as sp

from epirepro.base import limits
from epirepro.base.errors import InputError, unknown
from epirepro.model.formulas.expressions import LOGIC, symbol, syntax_tree, to_sympy

Place = tuple[int, ...]  # no group, one group, or a matrix's row and column
SHARED, BY_GROUP, MATRIX = range(3)  # the length of a name's places


class Grouping:
    """The groups, and the rank of each declared name."""

    def __init__(self, groups: int | Sequence[str]) -> None:
        self.counted = isinstance(groups, int)
        self.labels = [str(n) for n in range(groups)] if isinstance(groups, int) else list(groups)
        self.suffixes = [_suffix(label) for label in self.labels]
        self.ranks: dict[str, int] = {}
        self.owners: dict[str, str] = {}  # the declared name behind each member
        self._written = 0

    def places(self, rank: int) -> Iterator[Place]:
        return product(range(len(self.labels)), repeat=rank)

    def member(self, name: str, place: Place) -> str:
        """S0 for counted groups, and S_young for named ones."""
        joint = "" if not place or (self.counted and not name[-1].isdigit()) else "_"
        return name + joint + "_".join(self.suffixes[index] for index in place)

    def members(self, name: str) -> list[str]:
        return [self.member(name, place) for place in self.places(self.ranks.get(name, SHARED))]

    def index(self, label: str) -> int:
        if _suffix(label) not in self.suffixes:
            raise InputError(unknown("group", label, self.labels))
        return self.suffixes.index(_suffix(label))

    def tree(self, text: str) -> ast.expr:
        return syntax_tree(text, tuple(word for word in LOGIC if word not in self.ranks))

    def named(self, text: str) -> str:
        """A key or a flow's end, with S[young] as S_young."""
        if "[" in text and isinstance(tree := self.tree(text), ast.Subscript):
            return self._subscripted(tree)
        return text

    def rank(self, node: ast.AST) -> int:
        match node:
            case ast.Name(id=name):
                return self.ranks.get(name, SHARED)
            case ast.Subscript():
                return SHARED
            case ast.Call(func=ast.Name(id="sum"), args=[term]):
                return max(self.rank(term) - 1, SHARED)
        return max(map(self.rank, _operands(node)), default=SHARED)

    def expanded(self, text: str, place: Place, totals: Sequence[str] = ()) -> str:
        """The formula for the member at `place`. Bare names in `totals` stay as they are."""
        tree = self.tree(text)
        self._written = 0
        rewritten = self._rewritten(tree, place, place[-1:] if len(place) < MATRIX else (), totals)
        same = ast.dump(rewritten) == ast.dump(tree)
        return text if same else ast.unparse(rewritten).replace(" ** ", "^")

    def as_declared(self, text: str) -> sp.Expr:
        """The formula with its sums left closed, to be read and not evaluated."""

        def plain(node: ast.expr) -> ast.expr:
            if isinstance(node, ast.Subscript):
                return ast.Name(self._subscripted(node))
            return _with_operands(node, [plain(operand) for operand in _operands(node)])

        def closed_sum(term: ast.expr) -> sp.Expr:
            return sp.Function("sum")(to_sympy(term, names, {"sum": closed_sum}))

        tree = plain(self.tree(text))
        used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        names = {n: symbol(n) for n in used if n in self.ranks or n in self.owners or n == "t"}
        return to_sympy(tree, names, {"sum": closed_sum})

    def _rewritten(
        self, node: ast.expr, cell: Place, own: Place, totals: Sequence[str]
    ) -> ast.expr:
        """Matrices are read at `cell`, and other names by group at `own`."""
        self._written += 1
        if self._written > limits.EXPRESSION_SIZE:
            raise InputError(f"its sums exceed the limit of {limits.EXPRESSION_SIZE:,} terms")
        match node:
            case ast.Name(id=name) if self.ranks.get(name) and name not in totals:
                return ast.Name(self._bare(name, cell, own))
            case ast.Subscript():
                return ast.Name(self._subscripted(node))
            case ast.Call(func=ast.Name(id="sum"), args=terms, keywords=keywords):
                if len(terms) != 1 or keywords or self.rank(terms[0]) == SHARED:
                    raise InputError("sum takes one formula that differs by group, as in sum(I)")
                places = self.places(BY_GROUP)
                return _added([self._rewritten(terms[0], own + p, p, ()) for p in places])
        return _with_operands(
            node, [self._rewritten(x, cell, own, totals) for x in _operands(node)]
        )

    def _bare(self, name: str, cell: Place, own: Place) -> str:
        rank = self.ranks[name]
        if len(place := cell if rank == MATRIX else own) == rank:
            return self.member(name, place)
        first = self.member(name, (0,) * rank)
        if rank == MATRIX:
            raise InputError(
                f"'{name}' is a matrix; use it in a sum for each group, as in sum({name}*I), or "
                f"name one entry, such as {first}"
            )
        raise InputError(
            f"'{name}' differs by group, and this formula is not one for each group; write "
            f"sum({name}) for the total, or name one member, such as {first}"
        )

    def _subscripted(self, node: ast.Subscript) -> str:
        name = ast.unparse(node.value)
        if not self.ranks.get(name):
            grouped = [each for each, rank in self.ranks.items() if rank]
            raise InputError(unknown("name with groups", name, grouped))
        parts = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        if len(parts) != self.ranks[name]:
            wanted = "a row and a column" if self.ranks[name] == MATRIX else "one group"
            raise InputError(f"'{name}' takes {wanted} in its brackets")
        return self.member(name, tuple(self.index(ast.unparse(part)) for part in parts))


def _suffix(label: str) -> str:
    """0-4 as 0_4, and 75+ as 75plus."""
    return "_".join(re.findall(r"[^\W_]+", re.sub(r"\+$", "plus", label)))


def _added(terms: list[ast.expr]) -> ast.expr:
    """In halves, so that many groups do not nest deeply."""
    if len(terms) == 1:
        return terms[0]
    half = (len(terms) + 1) // 2
    return ast.BinOp(_added(terms[:half]), ast.Add(), _added(terms[half:]))


def _operands(node: ast.AST) -> list[ast.expr]:
    if isinstance(node, ast.Call):
        return node.args  # a function's name is not the model's
    if isinstance(node, ast.BinOp | ast.UnaryOp | ast.BoolOp | ast.Compare):
        return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
    return []


def _with_operands(node: ast.expr, operands: list[ast.expr]) -> ast.expr:
    match node := copy(node):
        case ast.Call():
            node.args = operands
        case ast.BinOp():
            node.left, node.right = operands
        case ast.UnaryOp():
            (node.operand,) = operands
        case ast.BoolOp():
            node.values = operands
        case ast.Compare():
            node.left, *node.comparators = operands
    return node
