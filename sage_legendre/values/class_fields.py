r"""
Class field theory on CM values: the Artin map, their fields, and class polynomials.

The CM values of an imaginary quadratic field `K` lie in abelian extensions of `K`. Shimura's
reciprocity law gives the action of the Galois group on them, so no polynomial has to be factored.
"""

from __future__ import annotations

from .._algebra.qqbar import remembered_value
from .._runtime.arguments import check_limit, checked_choice, quote
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    Algebraic,
    Element,
    Expression,
    Factorization,
    NumberFieldBase,
    Parent,
    Polynomial,
    QQbar,
    parent,
)
from ..points import _forms
from ..points._forms import checked_discriminant
from ..points._read_tau import Tau, is_inexact, read_ideal, read_tau
from .fields._artin import apply_artin_symbol, minpoly_over_quadratic_field, sole_field_discriminant
from .fields._ray_artin import image_by_ray_class
from .fields._ray_field import field_of_conductor
from .fields._ray_invariant import ray_class_invariant
from .fields._read_modulus import is_integer_one, read_conductor
from .fields._ring_invariant import ring_class_invariant
from .fields._value_field import class_field, embedded_field
from .galois._minimal_polynomials import lambda_class_factors


@long_call
def lambda_class_polynomial(disc: int) -> Factorization:
    r"""
    Return the polynomial over `\ZZ` of all `\lambda` with CM by this discriminant, factored.

    Each `\lambda` is a simple root. The factors come from the class group, not from factoring.

    INPUT:

    - ``disc`` -- a negative integer that is 0 or 1 modulo 4

    OUTPUT: a ``Factorization`` into distinct irreducible polynomials over `\ZZ`

    EXAMPLES::

        sage: from sage_legendre import lambda_class_polynomial
        sage: lambda_class_polynomial(-7)
        (x^2 - x + 16) * (16*x^2 - 31*x + 16) * (16*x^2 - x + 1)
        sage: lambda_class_polynomial(-3)
        x^2 - x + 1

    .. SEEALSO:: :func:`~sage_legendre.lambda_invariant`, :func:`~sage_legendre.ring_class_field`
    """
    factors = lambda_class_factors(checked_discriminant(disc))
    return Factorization([(factor, 1) for factor in factors.values()], simplify=False)


@long_call
def ring_class_field(disc: int, generator: str = "j") -> Parent:
    r"""
    Return the ring class field of this discriminant, relative to `\QQ(\sqrt{disc})`.

    For a fundamental discriminant this is the Hilbert class field. It is embedded in ``QQbar``.

    INPUT:

    - ``disc`` -- a negative integer that is 0 or 1 modulo 4
    - ``generator`` -- ``"j"`` for the `j`-invariant of the order, or ``"small"`` for a generator
      ``u`` of the same real subfield, such as Weber's class invariant, with far smaller numbers

    OUTPUT:

    A relative number field, over a quadratic field with the generator ``w``. A CM value that lies
    in it can be converted into it.

    EXAMPLES::

        sage: from sage_legendre import j_invariant, ring_class_field
        sage: L = ring_class_field(-15)
        sage: L.relative_polynomial()
        x^2 + 191025*x - 121287375
        sage: L(-3).is_square(), L(5).is_square()
        (True, True)
        sage: L.gen() == j_invariant((1, 1, 4))
        True
        sage: L(j_invariant((2, 1, 2)))
        -j - 191025
        sage: ring_class_field(-56, generator="small").relative_polynomial()
        x^4 - 2*x^3 + x^2 - 2*x + 1

    .. SEEALSO:: :func:`~sage_legendre.cm_field`, :func:`~sage_legendre.artin_image`
    """
    disc = checked_discriminant(disc)
    checked_choice(generator, ("j", "small"), "the generator", "'j' or 'small'")
    check_limit(
        "class_field", _forms.class_number(disc), "give a discriminant of smaller class number"
    )
    return class_field(disc, generator)


@long_call
def ray_class_field(disc: int, modulus: int | Tau) -> Parent:
    r"""
    Return the ray class field of this modulus, relative to `K = \QQ(\sqrt{disc})`.

    It is embedded in ``QQbar``. Two moduli that have the same field give the same object.

    INPUT:

    - ``disc`` -- the discriminant of an imaginary quadratic field `K`
    - ``modulus`` -- a positive integer or an ideal of `K`, as for :func:`class_invariant`

    OUTPUT:

    A relative number field with a small generator ``u``, over a quadratic field with the generator
    ``w``. A CM value that lies in it can be converted into it.

    EXAMPLES::

        sage: from sage_legendre import class_invariant, ray_class_field
        sage: L = ray_class_field(-7, 3)
        sage: L.relative_degree(), L.relative_discriminant().norm().factor()
        (4, 3^6)
        sage: L(class_invariant(-7, 3))
        u

    .. SEEALSO:: :func:`~sage_legendre.class_invariant`, :func:`~sage_legendre.ring_class_field`
    """
    disc = checked_discriminant(disc)
    conductor = read_conductor(disc, modulus, "class_field")
    if conductor.norm == 1:
        return class_field(disc, "small")
    return field_of_conductor(*conductor)


@long_call
def class_invariant(disc: int, modulus: int | Tau = 1) -> Algebraic:
    r"""
    Return a CM value with a small polynomial that generates a class field over `K`, with proof.

    Here `K = \QQ(\sqrt{disc})`. For the modulus 1, the field is the ring class field of ``disc``.
    For any other, ``disc`` must be fundamental, and the field is the ray class field.

    INPUT:

    - ``disc`` -- a negative integer that is 0 or 1 modulo 4
    - ``modulus`` -- a positive integer, an ideal of `K`, or a quadratic form `(a, b, c)`, which
      stands for the ideal `(a, (-b + \sqrt{disc})/2)`. The form `(ka, kb, kc)` stands for `k` times
      that ideal. The modulus need not be a conductor.

    OUTPUT:

    A CM value, or a number computed from some, in ``QQbar``. :func:`relative_minpoly` gives its
    polynomial over `K` without building a number field.

    ALGORITHM:

    The candidates are class invariants, quotients of Siegel functions and roots of unity. One that
    lies in the field generates it if it has as many conjugates as the class group has elements.

    EXAMPLES::

        sage: from sage_legendre import class_invariant, relative_minpoly
        sage: relative_minpoly(class_invariant(-23)).degree()
        3
        sage: relative_minpoly(class_invariant(-7, 3))
        x^4 - a*x^3 - 3*x^2 + a*x + 1
        sage: K.<i> = QuadraticField(-1)
        sage: relative_minpoly(class_invariant(-4, K.ideal(3 + 2*i)))
        x^3 + (a - 1)*x^2 + x - 1

    .. SEEALSO:: :func:`~sage_legendre.ray_class_field`, :func:`~sage_legendre.ring_class_field`
    """
    disc = checked_discriminant(disc)
    if is_integer_one(modulus):
        return ring_class_invariant(disc)
    return ray_class_invariant(read_conductor(disc, modulus, "ray_invariant"))


def _as_algebraic_number(value: Element | Expression | int) -> Algebraic:
    """Return a user's exact ``value`` as an algebraic number, or as the CM value that it is."""
    if parent(value) in (QQbar, AA):
        return remembered_value(value)
    try:
        if not is_inexact(value) and not isinstance(value, str):
            return remembered_value(QQbar(value))
    except (TypeError, ValueError, NotImplementedError):
        pass
    raise TypeError(f"the value must be an exact algebraic number, not {quote(value)}")


@long_call
def artin_image(value: Element, ideal: Tau) -> Algebraic:
    r"""
    Apply the Artin symbol of an ideal to a value. For a prime ideal, that is its Frobenius.

    INPUT:

    - ``value`` -- a CM value, or a number made from those of one quadratic field `K` with
      rationals, square roots of rationals and roots of unity
    - ``ideal`` -- an ideal of `K` or of an order, or a quadratic form `(a, b, c)` in any
      spelling, which stands for `(a, (-b + \sqrt\Delta)/2)`. An ideal of `K` must be unramified in
      the field of the value. One of an order must be prime to the value's level and conductor.

    OUTPUT: an algebraic number of the same kind. No polynomial is computed.

    ALGORITHM:

    Shimura's reciprocity law sends each CM value to one at another point, by a rule in integers.

    EXAMPLES::

        sage: from sage_legendre import artin_image, j_invariant, lambda_invariant
        sage: artin_image(lambda_invariant("sqrt(-14)"), (5, 2, 3)).n()
        -1.08471983224126 - 2.70173028658409*I
        sage: artin_image(j_invariant((1, 1, 6)), (2, 1, 3)) == j_invariant((2, -1, 3))
        True

    .. SEEALSO:: :func:`~sage_legendre.relative_minpoly`, :func:`~sage_legendre.cm_field`
    """
    number = _as_algebraic_number(value)
    scale, form = read_ideal(ideal)
    try:
        return apply_artin_symbol(number, scale, form)
    except ValueError:  # an ideal that meets the level may still be unramified in the value's field
        image = image_by_ray_class(number, scale, form)
        if image is None:
            raise
        return image


@long_call
def relative_minpoly(value: Element, field: Tau | None = None) -> Polynomial:
    r"""
    Return the monic minimal polynomial over the quadratic field of the value, with its embedding.

    INPUT:

    - ``value`` -- an algebraic number
    - ``field`` -- the imaginary quadratic field, as a field, a discriminant or any `\tau` in it.
      The default is the field of the CM values that the number is made from.

    OUTPUT:

    A polynomial over ``QuadraticField``. A rational that was computed from rational CM values does
    not remember their field, and gets its polynomial over `\QQ`.

    ALGORITHM:

    The conjugates over the field are multiplied out. For a number that :func:`artin_image` does not
    take, such as Ramanujan's `G_r`, the polynomial over `\QQ` is factored.

    EXAMPLES::

        sage: from sage_legendre import j_invariant, lambda_invariant, relative_minpoly
        sage: f = relative_minpoly(lambda_invariant("(1+sqrt(-7))/2")); f
        x - 3/32*a - 1/32
        sage: f.base_ring() is QuadraticField(-7)
        True
        sage: relative_minpoly(j_invariant("i") + 1)
        x - 1729
        sage: relative_minpoly(j_invariant("i") + sqrt(2)*I, field=-8)
        x - a - 1728

    .. SEEALSO:: :func:`~sage_legendre.artin_image`, :func:`~sage_legendre.cm_field`
    """
    number = _as_algebraic_number(value)
    disc = sole_field_discriminant(number) if field is None else _read_field_discriminant(field)
    if disc is not None:
        return minpoly_over_quadratic_field(number, disc)
    if number in QQ:
        return QQ["x"]([-QQ(number), 1])
    raise ValueError(
        "the value is not made from irrational CM values of just one quadratic field, so name the "
        "field, as in field=-7"
    )


def _read_field_discriminant(field: Tau) -> int:
    """Return the discriminant of a user's quadratic field, given as such, by an order or by τ."""
    if isinstance(field, NumberFieldBase):
        if field.absolute_degree() != 2 or field.absolute_polynomial().discriminant() > 0:
            raise ValueError(f"the field must be imaginary quadratic, not {quote(field)}")
        return _read_field_discriminant(field.absolute_polynomial().numerator().discriminant())
    if parent(field) in (int, ZZ):
        return _forms.field_discriminant(_forms.principal_form(checked_discriminant(ZZ(field))))
    return _forms.field_discriminant(read_tau(field))


@long_call
def cm_field(*values: Element) -> tuple[Parent, list[Element]]:
    r"""
    Return the number field that the values generate, embedded in `\CC`, and each value in it.

    INPUT:

    - ``values`` -- one or more exact algebraic numbers, each as an argument of its own

    OUTPUT: a pair of an absolute number field and the list of the values as elements of it

    ALGORITHM:

    For values as in :func:`artin_image`, the field comes from their conjugates, with no factoring.
    Its generator is a small class invariant, or a trace of one, if that generates it. Several
    numbers of other kinds are left to Sage, which is slow in a large degree. The memory grows as
    the cube of the degree, which the limit ``cm_field`` bounds.

    EXAMPLES::

        sage: from sage_legendre import cm_field, j_invariant
        sage: j = j_invariant("sqrt(-14)")
        sage: F, (image,) = cm_field(j)
        sage: F.polynomial(), QQbar(image) == j
        (x^4 - 2*x^3 + x^2 - 2*x + 1, True)
        sage: image
        2251979520*a^3 - 262936576*a^2 + 1756686848*a - 1195738048

    .. SEEALSO:: :func:`~sage_legendre.ring_class_field`, :func:`~sage_legendre.relative_minpoly`
    """
    if not values:
        raise TypeError("give at least one value")
    return embedded_field(list(map(_as_algebraic_number, values)))
