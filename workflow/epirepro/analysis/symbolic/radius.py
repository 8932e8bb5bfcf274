"""The spectral radius of a non-negative matrix of formulas.

The matrix is split into its irreducible blocks, and a periodic block is reduced to a power of
itself, as in Berman and Plemmons, Nonnegative Matrices in the Mathematical Sciences (1994), ch. 2.
"""

import math
from itertools import combinations

import numpy as np
import sympy as sp

from epirepro.analysis.symbolic.tidying import (
    StandIns,
    for_positive_symbols,
    is_beyond_arithmetic,
    tidy,
)

# The rank is that at whole numbers drawn below this. It falls only on a polynomial's zeros, which
# such a draw all but never meets (Schwartz, 1980).
LARGEST_DRAW = 2**40
SEED = 0


def spectral_radius(matrix: sp.Matrix) -> sp.Expr | None:
    """The radius, or None if it is the root of a polynomial beyond a quadratic."""
    radii = [
        _of_irreducible(matrix.extract(rows, rows))
        for rows in matrix.strongly_connected_components()
    ]
    if any(radius is None for radius in radii):
        return None
    distinct = list(dict.fromkeys(radius for radius in radii if radius != 0))
    if len(distinct) > 1:
        return sp.Max(*distinct, evaluate=False)
    return distinct[0] if distinct else sp.S.Zero


def _of_irreducible(block: sp.Matrix) -> sp.Expr | None:
    if block.rows == 1:
        return block[0, 0]
    classes = _cyclic_classes(block)
    if len(classes) > 1:
        # Infection goes round, as from host to vector to host: this is a round's geometric mean.
        rows = min(classes, key=len)
        # SymPy's own power of a matrix multiplies every entry out.
        power = sp.prod([block] * len(classes))
        of_round = spectral_radius(power.extract(rows, rows).applyfunc(tidy))
        return None if of_round is None else _root(of_round, len(classes))
    rank = _generic_rank(block)
    if rank == 1:
        return tidy(block.trace())
    if block.rows == 2:
        common, (a, b, c, d) = _without_common_factor(block)
        return common * (a + d + _root(tidy(a - d) ** 2 + 4 * b * c, 2)) / 2
    if rank == 2:
        pairs = combinations(range(block.rows), 2)
        minors = sum(block[i, i] * block[j, j] - block[i, j] * block[j, i] for i, j in pairs)
        trace = tidy(block.trace())
        return (trace + _root(trace**2 - 4 * tidy(minors), 2)) / 2
    return None


def _without_common_factor(block: sp.Matrix) -> tuple[sp.Expr, list[sp.Expr]]:
    """A factor of all the entries, such as the length of an illness, and what is left of them."""
    entries = [sp.factor_terms(entry) for entry in block]
    factors = (set(sp.Mul.make_args(entry)) for entry in entries if entry != 0)
    common = sp.Mul(*set.intersection(*factors))
    rest = [entry / common for entry in entries]
    # Only a positive factor may leave the root. It is so if what it leaves is plainly positive.
    if all(for_positive_symbols(entry).is_nonnegative for entry in rest):
        return common, rest
    return sp.S.One, list(block)


def _root(formula: sp.Expr, degree: int) -> sp.Expr:
    """Left whole, since SymPy would take |a| out of the root of a²b."""
    return sp.Pow(formula, sp.Rational(1, degree), evaluate=False)


def _cyclic_classes(block: sp.Matrix) -> list[list[int]]:
    """The rows in the classes that every path visits in turn; one class if there is no period."""
    links = list(block.todok())
    depth = {0: 0}
    while len(depth) < block.rows:
        depth |= {j: depth[i] + 1 for i, j in links if i in depth and j not in depth}
    period = math.gcd(*(depth[i] + 1 - depth[j] for i, j in links))
    return [[row for row in sorted(depth) if depth[row] % period == k] for k in range(period)]


def _generic_rank(block: sp.Matrix) -> int:
    rational = block.applyfunc(StandIns(is_beyond_arithmetic).hide)
    generator = np.random.default_rng(SEED)
    point = {
        x: sp.Integer(int(generator.integers(1, LARGEST_DRAW)))
        for x in sp.ordered(rational.free_symbols)
    }
    return int(rational.xreplace(point).to_DM().to_field().rank())
