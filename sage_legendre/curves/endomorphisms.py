"""
The endomorphisms of a given degree of the user's own curve, and the field that holds them.

A non-scalar endomorphism of degree `D` and trace `t` has the negative discriminant `t^2 - 4D`. Over
a number field it needs the square root of that. Over a finite field, only a supersingular curve
gains endomorphisms in an extension.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt

from .._algebra.fields import finite_extension, is_embedded, square_root
from .._algebra.fields.number_fields import in_one_field
from .._runtime.arguments import check_limit, checked_integer, checked_positive
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    AA,
    QQ,
    ZZ,
    EllipticCurve,
    EllipticCurve_generic,
    FiniteField,
    Integer,
    Parent,
    QQbar,
    QuadraticField,
    fundamental_discriminant,
    kronecker,
)
from .._runtime.user_warnings import warn_user
from ..maps._endomorphisms.least import has_discriminant
from ..maps._endomorphisms.search import rational_endomorphisms
from ..maps._hom.base import limit_name
from ..maps._points import counting
from ._presentation import Presentation
from .files._entry import ListedCurve
from .models._curve import Curve, CurveModel, map_coefficients
from .models._isogeny import Map

_DECIDED_UP_TO = 8000  # past this |Δ|, a mere warning is not worth a class polynomial
_ORDERS_OF_UNITS = (1, 2, 3, 4, 6)  # of the roots of unity in quadratic fields


@long_call
def cm_endomorphisms(
    E: Curve | ListedCurve, degree: int, trace: int | None = None, extend: bool = False
) -> list[Map]:
    r"""
    Return all non-scalar endomorphisms of ``E`` of this degree, defined over its base field.

    INPUT:

    - ``E`` -- elliptic curve over a number field or a finite field, in any model
    - ``degree`` -- positive integer
    - ``trace`` -- (optional) integer; only endomorphisms with this trace are returned
    - ``extend`` -- (default: ``False``) whether to pass to the least field that has all of them.
      Then ``E`` may be over ``QQbar`` too, and the domain of the maps is ``E`` over that field.

    OUTPUT: a list of :class:`~sage_legendre.maps._hom.base.ExplicitIsogeny` from ``E`` to
    itself, sorted by trace. With `\varphi` it holds the dual, and `-\varphi` if no trace is given.
    A Montgomery or Edwards curve gets
    :class:`~sage_legendre.curves.models._isogeny.ModelMap` instead.

    Inseparable endomorphisms are listed too. If only a larger field has any, the empty list comes
    with a warning; over `\QQ`, a ``ValueError`` names the field.

    ALGORITHM:

    The multiplier `\mu` is a root of `x^2 - tx + D`, and `F h'^2 = \mu^2 F(h)` gives `h` as a
    series. In characteristic up to `4D + 7`, the maps are sums of generators of the ring instead.

    EXAMPLES::

        sage: from sage_legendre import cm_endomorphisms
        sage: K.<w> = QuadraticField(-2)
        sage: E = EllipticCurve(K, [0, 4, 0, 2, 0])
        sage: phi = cm_endomorphisms(E, 2)[1]
        sage: phi.scaling_factor(), phi.x_rational_map()
        (w, (-1/2*x^2 - 2*x - 1)/x)
        sage: cm_endomorphisms(E, 5)
        []
        sage: cm_endomorphisms(EllipticCurve([0, 4, 0, 2, 0]), 2, extend=True)[1].scaling_factor()
        w
        sage: K = EllipticCurve(GF(2^163, "a"), [1, 1, 0, 0, 1])
        sage: [(phi.trace(), phi.is_separable()) for phi in cm_endomorphisms(K, 2)]
        [(-1, False), (-1, True), (1, False), (1, True)]

    .. SEEALSO::

        :func:`~sage_legendre.cyclic_isogenies` for maps to other curves, and
        :func:`~sage_legendre.glv_parameters` for the endomorphism of least degree.
    """
    if isinstance(E, EllipticCurve_generic) and E.base_ring() in (QQbar, AA):
        if not extend:
            raise TypeError(
                "E must be over a number field or a finite field; over QQbar, pass extend=True"
            )
        E = EllipticCurve(*in_one_field(E.a_invariants()))
    presentation = Presentation(E)
    curve, model = presentation.curve, presentation.model
    degree = check_limit(limit_name(curve), checked_positive(degree, "the degree"))
    traces = _traces_to_try(degree, trace)
    discs = sorted({t * t - 4 * degree for t in traces})
    maps = rational_endomorphisms(curve, degree, traces)
    if extend:
        extended_curve = _extension_with_endomorphisms(curve, discs)
        if extended_curve is not curve:
            extended_maps = rational_endomorphisms(extended_curve, degree, traces)
            if len(extended_maps) > len(maps):
                maps = extended_maps
                if isinstance(model, CurveModel):
                    model = map_coefficients(model, extended_curve.base_ring())
                else:
                    model = extended_curve
    elif not maps:
        _report_larger_field(curve, degree, discs)
    return [presentation.user_map(phi, model, model) for phi in maps]


def _traces_to_try(degree: int, trace: int | None) -> Sequence[int]:
    """Return the traces of non-scalar maps of this ``degree``: all, or only a user's ``trace``."""
    largest = isqrt(4 * degree - 1)
    if trace is None:
        return range(-largest, largest + 1)
    trace = checked_integer(trace, "the trace")
    return [trace] if abs(trace) <= largest else []


def _scalar_frobenius_exponent(curve: EllipticCurve_generic) -> int:
    """Return the least k for which Frobenius to the k is a scalar, and 1 for an ordinary curve."""
    q = int(curve.base_ring().order())
    trace = counting.cheap_trace(curve)
    if trace is not None:
        for k in _ORDERS_OF_UNITS:
            if counting.power_trace(trace, q, k) ** 2 == 4 * q**k:
                return k
    return 1


def _missing_radicand(curve: EllipticCurve_generic, discs: Sequence[int]) -> Integer | None:
    """
    Return the squarefree d such that the number field of the ``curve`` lacks the √d that it needs.

    The root is needed for an endomorphism with one of the discriminants ``discs``. Return ``None``
    if there is no such endomorphism over any field, or if the root is there.
    """
    j = curve.j_invariant()
    if not j.is_integral():
        return None
    for disc in discs:
        if has_discriminant(j, disc):
            return None if curve.base_ring()(disc).is_square() else ZZ(disc).squarefree_part()
    return None


def _extension_with_endomorphisms(
    curve: EllipticCurve_generic, discs: Sequence[int]
) -> EllipticCurve_generic:
    """
    Return the ``curve`` over a field that has all its endomorphisms of the discriminants ``discs``.

    No field in between has more of them than the base field. If the base field is known to be
    enough, the result is the same object.
    """
    field = curve.base_ring()
    if isinstance(field, FiniteField):
        extension_degree = _scalar_frobenius_exponent(curve)
        if extension_degree == 1:
            return curve
        extended_curve = curve.base_extend(finite_extension(field, extension_degree).field)
        counting.share_order(curve, extended_curve)
        return extended_curve
    d = _missing_radicand(curve, discs)
    if d is None:
        return curve
    if field is QQ:
        return curve.base_extend(QuadraticField(d, "w"))
    if not is_embedded(field):
        return curve.base_extend(field.extension(field["x"]([-d, 0, 1]), _name_for_root(field)))
    inclusion, _ = square_root(field(d))
    return EllipticCurve(inclusion.field, [inclusion.map(a) for a in curve.a_invariants()])


def _name_for_root(field: Parent) -> str:
    """Return ``w``, with an underscore for each generator of the ``field`` that begins with w."""
    similar_names = [name for name in field.variable_names() if name.startswith("w")]
    return "w" + "_" * len(similar_names)


def _report_larger_field(curve: EllipticCurve_generic, degree: int, discs: Sequence[int]) -> None:
    """
    Warn if only a larger field has endomorphisms of this ``degree``. Over Q, raise an error.

    The base field has none with the discriminants ``discs``, which are in ascending order.
    """
    field = curve.base_ring()
    if isinstance(field, FiniteField):
        extension_degree = _scalar_frobenius_exponent(curve)
        if extension_degree == 1:
            return
        p = field.characteristic()
        not_split = [disc for disc in discs if kronecker(fundamental_discriminant(disc), p) != 1]
        small = [disc for disc in not_split if -disc <= _DECIDED_UP_TO]
        if any(has_discriminant(curve.j_invariant(), disc) for disc in reversed(small)):
            verb = "has"
        elif len(small) < len(not_split):
            verb = "may have"
        else:
            return
        larger_field = f"the extension of degree {extension_degree} of its field"
    else:
        d = _missing_radicand(curve, discs)
        if d is None:
            return
        if field is QQ:
            raise ValueError(
                "this curve has complex multiplication, but the endomorphisms are defined over "
                f"Q(sqrt({d})), not over Q; pass extend=True, or use "
                f"E.change_ring(QuadraticField({d}))"
            )
        verb = "has"
        larger_field = f"its field with sqrt({d}) adjoined"
    warn_user(
        f"this curve {verb} endomorphisms of degree {degree}, but only over {larger_field}; pass "
        "extend=True (in the shell: --extend) to get them"
    )
