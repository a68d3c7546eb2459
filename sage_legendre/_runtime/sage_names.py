"""
Everything that the package takes from Sage.

A Sage submodule imported first from plain Python can fail on a circular import, so the other
modules get their Sage names here, after the top-level module has loaded.
"""

# ruff: noqa: E402, F401, I001
from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from .installation import top_level_modules

TOP_LEVEL = [import_module(name) for name in top_level_modules()]

from cypari2.gen import Gen
from cypari2.handle_error import PariError
from gmpy2 import jacobi, mpz
from sage.arith.misc import crt, fundamental_discriminant, kronecker, previous_prime
from sage.categories.action import Action
from sage.categories.fields import Fields
from sage.categories.homset import Hom, Homset
from sage.categories.map import Map
from sage.categories.morphism import SetMorphism
from sage.functions.gamma import gamma
from sage.libs.pari import pari
from sage.libs.singular.function import singular_function
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method, weak_cached_function
from sage.misc.latex import latex
from sage.misc.lazy_import import LazyImport
from sage.misc.lazy_list import lazy_list
from sage.misc.misc import newton_method_sizes
from sage.misc.misc_c import prod
from sage.modules.free_module_element import vector
from sage.quadratic_forms.binary_qf import BinaryQF, BinaryQF_reduced_representatives
from sage.rings import abc, qqbar
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.finite_field_pari_ffelt import FiniteField_pari_ffelt
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.number_field.number_field_base import NumberField as NumberFieldBase
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.number_field.number_field_rel import NumberField_relative
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, AlgebraicNumber, AlgebraicReal, QQbar
from sage.rings.qqbar import AlgebraicNumber_base as Algebraic  # of QQbar or AA
from sage.rings.qqbar import number_field_elements_from_algebraics
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RealField
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.elliptic_curves.ell_generic import EllipticCurve_generic
from sage.schemes.elliptic_curves.ell_point import EllipticCurvePoint_field as CurvePoint
from sage.schemes.elliptic_curves.hom import EllipticCurveHom
from sage.schemes.elliptic_curves.weierstrass_morphism import WeierstrassIsomorphism
from sage.schemes.projective.projective_space import ProjectiveSpace
from sage.structure.element import Element, Matrix as SageMatrix, coercion_model, parent
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.structure.proof.proof import WithProof, get_flag
from sage.structure.richcmp import op_EQ, op_NE, rich_to_bool
from sage.structure.sage_object import SageObject
from sage.symbolic.constants import golden_ratio, pi
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR
from sage.version import version as sage_version

# Only pictures load these.
arc = LazyImport("sage.plot.arc", "arc")
circle = LazyImport("sage.plot.circle", "circle")
ComplexPlot = LazyImport("sage.plot.complex_plot", "ComplexPlot")
Graphics: Any = LazyImport("sage.plot.graphics", "Graphics")
line2d = LazyImport("sage.plot.line", "line2d")
point2d = LazyImport("sage.plot.point", "point2d")


def is_quickly_proven(p: int) -> bool:
    """Tell whether the prime p is so small that Sage proves it prime at once."""
    return bool(p < 2**64)


@contextmanager
def trusting_primes(p: int | None = None) -> Iterator[None]:
    """
    Keep Sage from proving the characteristic p prime again for each new ring, during a block.

    A small p is still proven, because Singular takes only the fields that were made with proof.
    """
    if p is not None and is_quickly_proven(p):
        yield
        return
    with WithProof("arithmetic", False):
        yield
