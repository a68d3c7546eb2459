"""
Products of values of Γ at fractions that can be written in π, η and algebraic numbers.

Three formulas give such products: that of Chowla and Selberg, Euler's reflection formula and
Gauss's multiplication formula. Linear algebra over Q on the exponents combines them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from math import lcm
from typing import NamedTuple

from ..._runtime.sage_names import QQ, ZZ, Rational, matrix, vector
from ...points import _forms
from ..radicals._terms import HALF, Base, Symbol, Terms
from . import _tree
from ._chowla_selberg import PI_SYMBOL, GammaSymbol, mean_of_eta
from ._form_values import ModularFormValue
from ._tree import PI, Node, rational

_LARGEST_LEVEL = 240  # of the denominators to which Euler's and Gauss's formulas are applied


class _GammaIdentity(NamedTuple):
    """The identity ∏ Γ(x)^e = ∏ y^f, over (x, e) in ``gammas`` and (y, f) in ``powers``; y > 0."""

    gammas: dict[Rational, Rational]
    powers: list[tuple[Node, Rational]]


def _tree_of_formula(formula: Base) -> Node:
    """Return the tree of a ``formula`` in π and roots of positive numbers."""
    if isinstance(formula, int):
        return rational(formula)
    if isinstance(formula, Terms):
        return _tree.total(*map(_tree_of_formula, formula.terms))
    if isinstance(formula, Symbol):
        assert formula == PI_SYMBOL
        return PI
    powers = (_tree.power(_tree_of_formula(base), exponent) for base, exponent in formula.shape)
    return _tree.product(rational(formula.coefficient), *powers)


def _chowla_selberg_identity(disc: int) -> _GammaIdentity:
    """Return the formula of Chowla and Selberg for the field of discriminant ``disc``."""
    mean = mean_of_eta(disc, 1)
    gammas = {}
    powers = [(rational(mean.coefficient), QQ(-1))]
    for base, exponent in mean.shape:
        if isinstance(base, GammaSymbol):
            gammas[base.argument] = exponent
        else:
            powers.append((_tree_of_formula(base), -exponent))

    # The mean itself is the h-th root of the product of y^(1/4)·|η(τ)|, where y = Im τ.
    forms = _forms.reduced_forms(disc)
    h = len(forms)
    for form in forms:
        eta = _tree.modular(ModularFormValue("eta", 0, form))
        y_squared = QQ((-disc, 4 * form[0] ** 2))
        powers.append((_tree.product(eta, _tree.conjugate(eta)), QQ((1, 2 * h))))
        powers.append((rational(y_squared), QQ((1, 8 * h))))
    return _GammaIdentity(gammas, powers)


def _multiplication_identities(level: int) -> Iterator[_GammaIdentity]:
    """
    Yield Gauss's formula for each prime p of ``level``, at each x ≤ 1/p of that denominator.

    It is ∏ Γ(x + k/p)/Γ(px) = p^(1/2 − px)·(2π)^((p − 1)/2), over 0 ≤ k < p.
    """
    for p in ZZ(level).prime_divisors():
        for m in range(1, level // p + 1):
            x = QQ((m, level))
            gammas = Counter(x + QQ((k, p)) for k in range(p))
            gammas[p * x] -= 1
            powers = [(rational(p), HALF - p * x), (rational(2), (p - 1) / 2), (PI, (p - 1) / 2)]
            yield _GammaIdentity(dict(gammas), powers)


def _reflection_identities(level: int) -> Iterator[_GammaIdentity]:
    """Yield Euler's formula Γ(x)·Γ(1 − x) = π/sin πx at each x ≤ 1/2 of denominator ``level``."""
    for m in range(1, level // 2 + 1):
        x = QQ((m, level))
        gammas = Counter([x, 1 - x])
        sine = _tree.imaginary_part(_tree.root_of_unity(x))
        yield _GammaIdentity(dict(gammas), [(PI, QQ(1)), (sine, QQ(-1))])


def _weights_of_identities(
    identities: list[_GammaIdentity], exponents: dict[Rational, Rational]
) -> list[Rational] | None:
    """Return powers of the ``identities`` that give Γ these ``exponents``, or None if none do."""
    all_arguments = set(exponents).union(*(identity.gammas for identity in identities))
    arguments = sorted(all_arguments - {1})  # Γ(1) = 1
    rows = [[identity.gammas.get(x, 0) for x in arguments] for identity in identities]
    target = vector(QQ, [exponents.get(x, 0) for x in arguments])
    try:
        return list(matrix(QQ, len(rows), len(arguments), rows).solve_left(target))
    except ValueError:
        return None


def without_gamma(exponents: dict[Rational, Rational], fields: Iterable[int]) -> Node | None:
    """
    Return a tree without Γ for the product of Γ(x)^e over ``exponents``, or None if none is found.

    The tree may hold values of η in the quadratic fields whose discriminants are ``fields``.
    """
    identities = [_chowla_selberg_identity(disc) for disc in fields]
    level = lcm(*(x.denominator() for x in exponents), *fields)
    if level <= _LARGEST_LEVEL:
        identities += _multiplication_identities(level)
        identities += _reflection_identities(level)
    weights = _weights_of_identities(identities, exponents)
    if weights is None:
        return None

    powers: dict[Node, Rational] = Counter()
    for weight, identity in zip(weights, identities):
        if weight:
            for base, exponent in identity.powers:
                powers[base] += weight * exponent
    # All bases are positive, so one root can be taken of the whole product.
    index = lcm(*(exponent.denominator() for exponent in powers.values()))
    factors = (_tree.power(base, index * exponent) for base, exponent in powers.items())
    return _tree.power(_tree.product(*factors), QQ((1, index)))
