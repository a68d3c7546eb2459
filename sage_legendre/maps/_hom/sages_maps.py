"""Sage's own morphisms: rebuilt in our classes where they can be, and else compared on points."""

from __future__ import annotations

from ..._runtime.sage_names import EllipticCurveHom, WeierstrassIsomorphism
from .._points import counting, torsion
from .base import ExplicitIsogeny
from .combination import multiplication
from .frobenius import Frobenius
from .isomorphisms import Isomorphism, identity_of
from .products import composition


def convert_if_possible(
    morphism: EllipticCurveHom, convert_frobenius: bool = True
) -> EllipticCurveHom:
    """
    Return one of Sage's morphisms as an ``ExplicitIsogeny``, or unchanged if that is not possible.

    Isomorphisms, scalars and Frobenius maps are converted, and so are their products and sums.
    Frobenius maps are left to Sage if ``convert_frobenius`` is false.
    """
    if isinstance(morphism, ExplicitIsogeny) or not isinstance(morphism, EllipticCurveHom):
        return morphism
    curve = morphism.domain()
    if isinstance(morphism, WeierstrassIsomorphism):
        return Isomorphism(curve, morphism.codomain(), morphism.tuple())

    # The other classes are told by name, as SageMath 9.5 lacks some of them.
    class_name = type(morphism).__name__.removesuffix("_with_category")
    if class_name == "EllipticCurveHom_scalar":
        return multiplication(curve, morphism._m)
    if class_name == "EllipticCurveHom_frobenius" and convert_frobenius:
        exponent = morphism.degree().valuation(curve.base_ring().characteristic())
        return Frobenius(curve, exponent) if exponent else identity_of(curve)
    if class_name == "EllipticCurveHom_composite":
        factors = [convert_if_possible(phi, convert_frobenius) for phi in morphism.factors()]
        return composition(factors) if are_ours(*factors) else morphism
    if class_name == "EllipticCurveHom_sum" and curve == morphism.codomain():
        terms = [convert_if_possible(phi, convert_frobenius) for phi in morphism.summands()]
        return sum(terms, multiplication(curve, 0)) if are_ours(*terms) else morphism
    return morphism


def are_ours(*maps: EllipticCurveHom) -> bool:
    """Tell whether each of the ``maps`` is an ``ExplicitIsogeny``, and not one of Sage's."""
    return all(isinstance(phi, ExplicitIsogeny) for phi in maps)


def agree_on_points(first: EllipticCurveHom, second: EllipticCurveHom, proof: bool = True) -> bool:
    """
    Tell whether two maps of the same degree D, over a finite field, have the same images.

    With ``proof``, so many points are tried that the difference, of degree up to 4D, must be zero.
    Without it one point is tried, and only the answer ``False`` is certain.
    """
    curve = first.domain()
    if proof:
        points = torsion.witnesses(curve, 4 * first.degree())
    else:
        points = counting.sample_points(curve, 1)
    return all(first._eval(point) == second._eval(point) for point in points)
