"""A modular form at a CM point: an algebraic number times a power of η, to and from values of Γ."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from math import lcm
from typing import NamedTuple

from ..._algebra.balls import root_of_unity_exponent, with_enough_precision
from ..._algebra.modular_balls import completed_e2, eisenstein, theta
from ..._algebra.qqbar import ball
from ..._runtime.arguments import limit
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    ComplexBall,
    Gen,
    Polynomial,
    Rational,
    matrix,
    pari,
    vector,
)
from ..._runtime.typesetting import Cell
from ..._storage import Stored, stored
from ...points import _forms
from ...points._forms import Form, accurately, field_of
from ..arithmetic._description import Description
from ..arithmetic._formula import Parts, Sum, added, constant, scaled
from ..galois._modular_functions import name_of_quotient
from ..radicals._genus import with_units_merged
from ..radicals._terms import (
    HALF,
    Base,
    Radical,
    Symbol,
    Terms,
    power_of,
    square_root_of,
    total,
    turn,
)
from ..radicals._tower import TooLong
from ..radicals._writer import Writer
from . import _tree
from ._chowla_selberg import PI_SYMBOL, GammaSymbol, algebraic_part, mean_of_eta
from ._tree import PI, QUICK_SIZE, ZERO, Node, node, rational

_WEBER = {2: "f2", 3: "f", 4: "f1"}  # θₙ is η times the square of this function
_QUICK_UP_TO = 16  # the |Δ|, and the weight, up to which a formula takes some milliseconds
_LARGEST_LEVEL = 240  # of the denominators to which Euler's and Gauss's formulas are applied
# The exponents of Γ at fractions, and the positive numbers and exponents that give that product.
_Relation = tuple[dict[Rational, Rational], list[tuple[Node, Rational]]]


class FormValue(NamedTuple):
    """A value of ``eta``, of the ``integral`` K, or of the n-th ``theta`` or ``eisenstein``."""

    name: str
    n: int
    form: Form

    def __reduce__(self) -> Stored:
        return stored("form value", *self)

    def node(self) -> Node:
        a, b, _ = self.form
        disc = _forms.discriminant(self.form)
        if self.name == "eisenstein" and self.n > 2 and self.n % {-3: 6, -4: 4}.get(disc, 1):
            return ZERO  # the point's automorphisms multiply it by a root of unity
        # The q-series is real where its nome is, and so is its leading power of q.
        period = {"eta": 24, "eisenstein": 1}.get(self.name, 8 if self.n == 2 else 2)
        quick = max(-disc, self.n, a) <= _QUICK_UP_TO
        return node("modular", self, (), b % (period * a) == 0, 1 if quick else QUICK_SIZE + 1)

    @property
    def weight(self) -> int:
        """Return the exponent of η."""
        return {"eisenstein": 2 * self.n, "integral": 2}.get(self.name, 1)

    @property
    def has_correction(self) -> bool:
        """Tell whether this is E₂, which is modular only without its term 3/(π·Im τ)."""
        return (self.name, self.n) == ("eisenstein", 2)

    def _modular_part(self, tau: ComplexBall) -> ComplexBall:
        if self.name == "eisenstein":
            return completed_e2(tau) if self.n == 2 else eisenstein(self.n, tau)
        if self.name == "integral":
            return theta(3, tau) ** 2 * tau.parent().pi() / 2
        return tau.modular_eta() if self.name == "eta" else theta(self.n, tau)

    def ball(self, precision: int) -> ComplexBall:
        def at(tau: ComplexBall) -> ComplexBall:
            correction = 3 / (tau.parent().pi() * tau.imag()) if self.has_correction else 0
            return self._modular_part(tau) + correction

        return accurately(at, self.form, precision)

    def call(self) -> Cell:
        """Return the call that names the value, and its usual notation."""
        (text, tex), index = _forms.tau_cell(self.form), f", {self.n}" * bool(self.n)
        sign = {"eta": r"\eta", "theta": r"\theta", "eisenstein": "E"}.get(self.name, "K")
        sign += f"_{{{self.n}}}" * bool(self.n)
        return Cell(f'singular_{self.name}("{text}"{index})', rf"{sign}\left({tex}\right)")

    def _value(self, parts: Parts, name: str, exponent: int = 1) -> Sum:
        if name == "j" and _forms.discriminant(self.form) == -4:
            return constant(1728)
        return parts.power(parts.value(Description(name, self.form)), exponent)

    def _factors(self, parts: Parts) -> list[tuple[Sum, Rational]]:
        """Write the modular part over its powers of η and π as a product of powers."""
        if self.name == "eisenstein" and self.n > 2:
            (a, b, f), j = _in_j(self.n), self._value(parts, "j")
            terms = (scaled(parts.power(j, i), c) for i, c in enumerate(f.list()) if i)
            rest = reduce(added, terms, constant(f[0]))
            factors = [(j, QQ((a, 3))), (added(j, constant(-1728)), QQ((b, 2)))]
            return [(rest, QQ.one()), *(factor for factor in factors if factor[1])]
        if self.name == "eta":
            return []
        if self.name == "integral":
            return [(scaled(self._value(parts, "f", 4), QQ((1, 2))), QQ.one())]
        value = self._value(parts, *(("psi", 1) if self.has_correction else (_WEBER[self.n], 2)))
        return [(value, QQ.one())]

    def algebraic_factor(self, parts: Parts) -> Sum:
        """Multiply that product out. Weber's functions give the right roots of j and j − 1728."""
        result = constant(1)
        for x, exponent in self._factors(parts):
            if exponent.denominator() > 1:
                f, f1, f2 = (self._value(parts, name, 8) for name in ("f", "f1", "f2"))
                cube = parts.power(f, 3)
                if exponent.denominator() == 3:
                    x = added(cube, constant(-16))
                else:
                    x = parts.product(added(cube, constant(8)), added(f1, scaled(f2, -1)))
                x = parts.product(x, parts.power(f, -1))
            result = parts.product(result, parts.power(x, int(exponent.numerator())))
        return result

    def formula(self) -> Radical:
        """Return the formula in radicals, π and Γ, or raise ``TooLong``."""
        product = self._by_chowla_selberg()
        if not self.has_correction:
            return product
        correction = square_root_of(QQ(-_forms.discriminant(self.form))) * power_of(PI_SYMBOL)
        value = self.ball(64)
        sign = int(value.real().mid().sign()) if self.node().real else 0
        return total([product, correction**-1 * (6 * self.form[0])], sign)

    def _by_chowla_selberg(self) -> Radical:
        """The formula fixes the modular part up to a root of unity, which a ball identifies."""
        parts, form, disc = Parts(), self.form, field_of(self.form)
        factors = self._factors(parts)
        if not all(x for x, _ in factors):
            return Radical(0)
        if 10 * -disc > limit("radicals"):  # the values of Gamma alone
            raise TooLong
        height = Radical(QQ((-_forms.discriminant(form), 4 * form[0] ** 2))).root(8)
        formula = (algebraic_part(form) * height**-1) ** self.weight * mean_of_eta(
            disc, self.weight
        )
        for x, e in factors:
            formula *= _up_to_a_turn(parts, x).any_root(e.denominator()) ** e.numerator()
        formula = with_units_merged(formula) * power_of(PI_SYMBOL, int(self.name == "integral"))
        order = 4 * 144 * _forms.class_number(disc)

        def exponent(bits: int) -> int:
            value = accurately(self._modular_part, form, bits)
            ratio = value / formula.ball(value.parent())
            # A narrow ball tests the size of the formula as well.
            return root_of_unity_exponent(ratio, order, 2**-32)

        return formula * turn(QQ((2 * with_enough_precision(exponent, 256), order)))


def _up_to_a_turn(parts: Parts, x: Sum) -> Radical:
    """Write a number through its least real power, as a root of unity is found apart."""
    z = ball(parts.number_of(x), 128)
    n = next((n for n in (1, 2, 3, 4, 6, 12, 24) if (z**n).imag().contains_zero()), 1)
    return Writer(parts).write(parts.power(x, n) if n > 1 else x).any_root(n)


@lru_cache(16)
def _in_j(k: int) -> tuple[int, int, Polynomial]:
    """Return a < 3, b < 2 and f with E_k = E₄^a·E₆^b·Δ^m·f(j). The q-series fix f from the top."""
    a, b = k % 3, k // 2 % 2
    m = (k - 4 * a - 6 * b) // 12

    def series(weight: int) -> Gen:
        sums = pari([0, *(pari(n).sigma(weight - 1) for n in range(1, m + 2))]).Polrev("x")
        return 1 - 2 * weight / pari(weight).bernfrac() * sums + pari(f"O('x^{m + 2})")

    e4, e6 = series(4), series(6)
    rest, j = series(k) / (e4 ** (a + 3 * m) * e6**b), 1728 * e4**3 / (e4**3 - e6**2)
    coefficients = []
    for _ in range(m + 1):
        coefficients.append(c := rest.polcoef(0, "x"))
        rest = (rest - c) * j
    return a, b, QQ["x"](list(map(QQ, coefficients[::-1])))


def eta_ratio(parts: Parts, form: Form, base: Form) -> Sum:
    """
    Return η(τ)/η(τ₀), for two points of one field, in atoms.

    If τ − ρτ₀ is an integer for a rational ρ, one quotient of η serves. Otherwise the way leads
    through aτ, for the first coefficient a, and the maximal order, so that no conductor grows.
    """
    (a, b, _), (a0, b0, _) = form, base
    f, f0 = (_forms.conductor_of(point) for point in (form, base))
    rho = QQ((f * a0, f0 * a))
    if (shift := rho * b0 / (2 * a0) - QQ((b, 2 * a))) in ZZ:
        terms = tuple(sorted([(int(rho.numerator()), int(rho.denominator()), 1), (1, 1, -1)]))
        value = parts.value(Description(name_of_quotient(terms), base)) if rho != 1 else constant(1)
        return parts.product(value, parts.unity(shift / 24))
    if a == 1 and (a0 > 1 or f == 1):
        return parts.power(eta_ratio(parts, base, form), -1)
    if a == 1:
        middle = _forms.principal_form(field_of(form))
        return parts.product(eta_ratio(parts, form, middle), eta_ratio(parts, middle, base))
    middle = _forms.multiple(form, a)
    down = parts.power(eta_ratio(parts, middle, form), -1)
    return parts.product(down, eta_ratio(parts, middle, base))


def _node_of(base: Base) -> Node:
    if isinstance(base, int):
        return rational(base)
    if isinstance(base, Terms):
        return _tree.added(*map(_node_of, base.terms))
    if isinstance(base, Symbol):
        return {PI_SYMBOL: PI}[base]
    powers = (_tree.raised(_node_of(inner), e) for inner, e in base.shape)
    return _tree.product(rational(base.coefficient), *powers)


def _chowla_selberg(disc: int) -> _Relation:
    mean, forms = mean_of_eta(disc, 1), _forms.reduced_forms(disc)
    gammas = {base.argument: e for base, e in mean.shape if isinstance(base, GammaSymbol)}
    others = [(Radical(mean.coefficient), QQ.one()), *mean.shape]
    side = [(_node_of(base), -e) for base, e in others if not isinstance(base, GammaSymbol)]
    for form in forms:
        eta = FormValue("eta", 0, form).node()
        side.append((_tree.product(eta, _tree.conjugate(eta)), QQ((1, 2 * len(forms)))))
        side.append((rational(QQ((-disc, 4 * form[0] ** 2))), QQ((1, 8 * len(forms)))))
    return gammas, side


def _classical(level: int) -> Iterator[_Relation]:
    """Yield Γ(px) = p^(px − 1/2)·(2π)^((1 − p)/2)·∏ Γ(x + k/p), then Γ(x)·Γ(1 − x) = π/sin πx."""
    for p in ZZ(level).prime_divisors():
        for x in (QQ((m, level)) for m in range(1, level // p + 1)):
            gammas = Counter(x + QQ((k, p)) for k in range(p))
            gammas[p * x] -= 1
            side = [(rational(p), HALF - p * x), *((z, (p - 1) / 2) for z in (rational(2), PI))]
            yield dict(gammas), side
    for x in (QQ((m, level)) for m in range(1, level // 2 + 1)):
        sine = _tree.imaginary_part(_tree.unity(x))
        yield dict(Counter([x, 1 - x])), [(PI, QQ.one()), (sine, -QQ.one())]


def without_gamma(exponents: dict[Rational, Rational], fields: Iterable[int]) -> Node | None:
    """
    Write a product of powers of Γ through π and the η of these fields, if that can be done.

    Three formulas give such products: that of Chowla and Selberg, Euler's reflection formula and
    Gauss's multiplication formula. Linear algebra over Q combines them.
    """
    relations = [_chowla_selberg(disc) for disc in fields]
    level = lcm(*(x.denominator() for x in exponents), *fields)
    relations += _classical(level) if level <= _LARGEST_LEVEL else ()
    arguments = sorted(set(exponents).union(*(gammas for gammas, _ in relations)) - {1})
    rows = [[gammas.get(x, 0) for x in arguments] for gammas, _ in relations]
    try:
        weights = matrix(QQ, len(rows), len(arguments), rows).solve_left(
            vector(QQ, [exponents.get(x, 0) for x in arguments])
        )
    except ValueError:
        return None
    powers: dict[Node, Rational] = Counter()
    for weight, (_, side) in zip(weights, relations):
        for base, e in side if weight else ():
            powers[base] += weight * e
    n = lcm(*(e.denominator() for e in powers.values()))
    whole = _tree.product(*(_tree.raised(base, n * e) for base, e in powers.items()))
    return _tree.raised(whole, QQ((1, n)))
