"""
The Artin symbol of an ideal, applied to the atoms of a number.

An atom is moved by the inverse of the symbol, and only by a primitive ideal of norm prime to 6.
So an ideal 𝔞 is first replaced by such an ideal α/𝔞 of the inverse ray class, with α ≡ 1.
"""

from __future__ import annotations

from itertools import count
from math import gcd

from ..._algebra.balls import narrow, unique_integer, with_enough_precision
from ..._algebra.polynomials import normalised
from ..._algebra.qqbar import ball, integral_model, origin
from ..._runtime.sage_names import (
    QQ,
    ZZ,
    Algebraic,
    ComplexBallField,
    Polynomial,
    QQbar,
    QuadraticField,
    Rational,
    pari,
    prod,
)
from ...points import _forms
from ...points._forms import Form, field_of
from .._qqbar.cm_value import value_at
from ..arithmetic._choices import conjugates_of
from ..arithmetic._description import CMDescriptor
from ..arithmetic._formula import Subexpression, scaled, single
from ..arithmetic._from_qqbar import formula_of
from ..galois._group import GaloisGroup, action
from ..galois._modular_functions import J
from ..galois._reciprocity import LEVEL, RootOfUnity, SquareRoot, State, modulus_of
from ..galois._siegel import SiegelValue
from ._value_field import NotAbelian, field_and_atoms, fields_of, in_fewest_fields


def _inverse_class(scale: Rational, form: Form, modulus: int) -> Form:
    """Return an ideal of K that undoes the ideal scale·form, in the ray class group."""
    (a, b, _), disc = form, field_of(form)
    _, t, n = _forms.principal_form(disc)
    field, y = pari.nfinit(pari([1, -t, n]).Pol("y")), pari("'y")
    root = _forms.conductor_of(form) * (2 * y - t)
    ideal = field.idealmul(scale, field.idealhnf(a, (root - b) / 2))
    top, bottom = field.idealnumden(ideal)
    if any(field.idealnorm(field.idealadd(part, modulus)) != 1 for part in (top, bottom)):
        raise ValueError(
            f"the ideal must be prime to {modulus}, the level and conductor of this value"
        )
    denominator = int(ideal.denominator())
    ideal = field.idealmul(ideal, denominator * (pow(denominator, -1, modulus) or 1))
    first = field.nfalgtobasis(field.idealaddtoone(ideal, modulus)[0])
    for u, v in ((i, size - i) for size in count() for i in range(size + 1)):
        alpha = first + modulus * ideal * pari([u, v]).Col()
        other = field.idealdiv(alpha, ideal) if alpha else ideal * 0
        if alpha and other[1, 1] == 1 and gcd(norm := int(other[0, 0]), 6 * modulus) == 1:
            element = field.nfbasistoalg(other[1]).lift()
            u, v = (int(element.polcoef(i, "y")) for i in (0, 1))
            middle = -v * (2 * u + t * v)
            return norm, middle, (middle * middle - disc) // (4 * norm)
    raise AssertionError("count() does not end")


def _number_of(part: Subexpression, state: State) -> Algebraic:
    """Return the image of an atom as a number, at a point of the same function where it can be."""
    unit, atom = state
    if isinstance(atom, SquareRoot):
        return QQbar(atom.radicand).sqrt() * (-1 if unit else 1)
    if isinstance(atom, RootOfUnity):
        return QQbar.zeta(atom.order) ** atom.k
    name = part.data.function.name
    if isinstance(atom, SiegelValue):
        angle = QQ((atom.function.turn, atom.function.order))
        name, form = atom.function._replace(turn=0).name(), atom.form
    else:
        turn, form = part.data.function.point_of(state)
        angle = QQ((turn, LEVEL))
    value = value_at(name, form)
    if angle.denominator() <= 2:
        return -value if angle else value
    return QQbar.zeta(angle.denominator()) ** angle.numerator() * value


def image(value: Algebraic, scale: Rational, form: Form) -> Algebraic:
    parts, x = formula_of(*in_fewest_fields([value], field_of(form)))
    disc, states = field_and_atoms(parts, [x])
    if disc not in (None, field_of(form)):
        raise ValueError(
            f"the value belongs to the field of discriminant {disc}, and the ideal to that of "
            f"{field_of(form)}"
        )
    modulus, conductor = modulus_of(states.values()), _forms.conductor_of(form)
    if conductor % modulus == 0 and all(
        parts[i].kind == "value" and parts[i].data.function is J for i in states
    ):
        # On the ring class field only the class of an ideal of the order matters.
        scale, form = QQ.one(), _forms.with_first_coefficient_prime_to(form, conductor)
    move = action(_inverse_class(scale, form, modulus))
    images = {
        i: _number_of(parts[i], state) for i, state in zip(states, move(tuple(states.values())))
    }
    if len(images) == 1 and x == single(*images):
        return next(iter(images.values()))
    return parts.number_of(x, images)


def _factor_at(value: Algebraic, f: Polynomial) -> Polynomial:
    """Return the factor over K that vanishes at a value, where the Artin map does not reach it."""

    def vanishes(g: Polynomial, bits: int) -> bool:
        balls = ComplexBallField(bits)
        enclosed = balls["x"]([_forms.ball_in_field(c, balls) for c in g])
        return bool(enclosed(ball(value, bits)).contains_zero())

    return narrow([g for g, _ in f.factor()], vanishes)[0]


def own_field(value: Algebraic) -> int | None:
    """Return the discriminant of the field of the CM values in a number, if there is just one."""
    if isinstance(point := origin(value), CMDescriptor):
        return field_of(point.form)
    fields = fields_of(*formula_of(value))
    return fields.pop() if len(fields) == 1 else None


def polynomial_over_field(value: Algebraic, disc: int) -> Polynomial:
    """Multiply out the conjugates over K. By Gauss's lemma, that over Q gives a denominator."""
    (value,) = in_fewest_fields([value], disc)
    (parts, x), f = formula_of(value), normalised(value.minpoly())
    radicand = ZZ(disc).squarefree_part()
    ring, scale = QuadraticField(radicand)["x"], integral_model(f)[0]
    if f.degree() % 2:  # then the field of the value does not hold K
        return ring(f).monic()
    try:
        field, states = field_and_atoms(parts, [x])
    except NotAbelian:
        return _factor_at(value, ring(f))
    if field not in (None, disc):
        return _factor_at(value, ring(f))
    group = GaloisGroup(disc, list(states.values()), [])
    conjugates = conjugates_of(parts, scaled(x, scale), group)
    orbit = with_enough_precision(lambda bits: conjugates(bits).orbit(), 128)
    cosets = [g for g in orbit.cosets if g < group.over_field]
    if len(cosets) == f.degree():
        return ring(f).monic()

    def attempt(bits: int) -> Polynomial:
        found, balls = conjugates(bits), ComplexBallField(bits)
        factors = [balls["x"]([-found.values[found.labels[g]] / scale, 1]) for g in cosets]
        root, twice = balls.base()(-radicand).sqrt(), 2 * f.leading_coefficient()
        pairs = ((c.real(), c.imag() / root) for c in prod(factors) * twice)
        return ring([ring.base_ring()(list(map(unique_integer, pair))) for pair in pairs]) / twice

    return with_enough_precision(attempt, 128 + max(map(abs, f)).nbits())
