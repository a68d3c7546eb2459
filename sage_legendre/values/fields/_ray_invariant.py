"""
A small generator of a ray class field, with proof.

Each candidate is first shown to lie in the field. It generates the field if it has as many
conjugates over K as there are ray classes. The first candidates are Schertz's elliptic units, which
PARI's ``quadray`` uses too, and roots of unity. The last ones come from Weber's function, and one
of those always generates.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, count, islice, product

from ..._algebra.from_conjugates import likely_height
from ..._runtime.progress import progress
from ..._runtime.sage_names import QQ, ZZ, Algebraic, QQbar, pari
from ...points import _forms
from .._qqbar.cm_value import cm_value
from .._torsion import torsion_x
from ..galois._group import Images
from ..galois._ray_classes import Modulus
from ..galois._siegel import SiegelProduct
from ._artin import minpoly_over_quadratic_field
from ._ring_invariant import ring_class_invariant

_MULTIPLIERS_TRIED = 12  # how many quotients of Siegel functions are tried at most
_GENERATORS_COMPARED = 3  # the smallest of this many generators is taken
_SEARCH_BITS = 64
_BITS_PER_ROOT_OF_DISCRIMINANT = 10  # two conjugates can agree to about 4.5·√|Δ| bits


def ray_class_invariant(conductor: Modulus) -> Algebraic:
    """Return a number that generates the ray class field of this ``conductor`` over K."""
    if conductor.norm == 1:
        return ring_class_invariant(conductor.disc)
    function = _smallest_siegel_generator(conductor)
    if function is not None:
        return cm_value(function.name(), conductor.form)
    degree = conductor.ray_class_number()
    for candidate in chain(_composite_candidates(conductor), _weber_candidates(conductor)):
        if minpoly_over_quadratic_field(candidate, conductor.disc).degree() == degree:
            return candidate
    raise AssertionError("Weber's candidates do not end")


# Products of Siegel functions


@lru_cache(64)
def _smallest_siegel_generator(conductor: Modulus) -> SiegelProduct | None:
    """Return a product whose value at the conductor's point generates, if the search finds one."""
    if _is_cyclotomic(conductor):
        if _forms.class_number(conductor.disc) > 1:
            return None
        candidates = [_root_of_unity_as_product(conductor.root_of_unity_order())]
    else:
        candidates = list(islice(_siegel_quotients(conductor), _MULTIPLIERS_TRIED))
    heights: dict[SiegelProduct, int] = {}
    for function in progress(candidates, "elliptic units"):
        height = _height_if_generator(function, conductor)
        if height is not None:
            heights[function] = height
        if len(heights) == _GENERATORS_COMPARED:
            break
    return min(heights, key=heights.__getitem__, default=None)


def _siegel_quotients(conductor: Modulus) -> Iterator[SiegelProduct]:
    """
    Yield the quotients g(α)/g(1) of Siegel's function g for the lattice ``conductor``.

    The multiplier α is an integer of K with a norm that is 1 modulo 2n, where n is the least
    integer in the conductor. One α is taken from each class modulo the conductor, except for those
    of the units of K.
    """
    a, b, c = conductor.form
    n = conductor.least_integer
    classes_met = {(u % n, v % conductor.content) for u, v in conductor.units()}
    # The number α = u + v·aτ is the point (vaτ + u)/n for the lattice Z + Zτ.
    for v, u in product(range(2 * n), repeat=2):
        norm = u * u - b * u * v + a * c * v * v
        if norm % (2 * n) == 1 and (u % n, v % conductor.content) not in classes_met:
            classes_met.update((s * u % n, s * v % conductor.content) for s in (1, -1))
            yield SiegelProduct(n, tuple(sorted([(0, 1, -1), (v * a, u, 1)])))


def _root_of_unity_as_product(order: int) -> SiegelProduct:
    """Return exp(2πi/order) as g_(−2, 1/order)/g_(0, 1/order), so that its value knows K."""
    return SiegelProduct(order, ((-2 * order, 1, 1), (0, 1, -1)))


def _height_if_generator(function: SiegelProduct, conductor: Modulus) -> int | None:
    """
    Estimate the bits in the polynomial of the value of ``function`` at the conductor's point.

    Return ``None`` unless that value is proven to generate the ray class field.
    """
    value = function.twisted_generator(conductor.form)
    if not conductor.ray_fixes([value]):
        return None
    images = Images(conductor.disc, [value])
    if images.order_over_field != conductor.ray_class_number():
        return None

    # There is one image for each ray class. If only the first equals the value, then its stabiliser
    # is trivial. The twist of a product of Siegel functions is 0.
    conjugates = [generator for ((_, generator),) in images.members[: images.order_over_field]]
    balls = [conjugate.ball(_SEARCH_BITS) for conjugate in conjugates]
    more_bits = _SEARCH_BITS + _BITS_PER_ROOT_OF_DISCRIMINANT * int(ZZ(-conductor.disc).isqrt())
    close = [conjugate for conjugate, z in zip(conjugates[1:], balls[1:]) if z.overlaps(balls[0])]
    if any(other.ball(more_bits).overlaps(conjugates[0].ball(more_bits)) for other in close):
        return None
    return likely_height([complex(z.squash().log()) for z in balls], [])


# Numbers that are computed from several values


def _is_cyclotomic(conductor: Modulus) -> bool:
    """Tell whether roots of unity generate the ray class field over the Hilbert class field."""
    order = conductor.root_of_unity_order()
    # The Hilbert class field meets the cyclotomic one in the roots of some prime discriminants.
    shared_roots = sum(order % p**e == 0 for p, e in ZZ(conductor.disc).factor())
    degree = int(pari(order).eulerphi()) >> shared_roots
    return degree == conductor.degree_over_hilbert_class_field()


def _composite_candidates(conductor: Modulus) -> Iterator[Algebraic]:
    """Yield products and sums of two small numbers of the ray class field."""
    root_of_unity = QQbar.zeta(conductor.root_of_unity_order())
    invariant = ring_class_invariant(conductor.disc)
    pairs = []
    if _is_cyclotomic(conductor):
        pairs.append((invariant, root_of_unity))
    for function in islice(_siegel_quotients(conductor), _GENERATORS_COMPARED):
        if conductor.ray_fixes([function.twisted_generator(conductor.form)]):
            unit = cm_value(function.name(), conductor.form)
            pairs += [(unit, root_of_unity), (unit, invariant)]
    for first, second in pairs:
        yield first * second
    for first, second in pairs:
        yield first + second


def _weber_candidates(conductor: Modulus) -> Iterator[Algebraic]:
    """
    Yield w + k·j for k = 0, 1, …, where w is Weber's function at 1, for the lattice ``conductor``.

    By the main theorem of complex multiplication, w and j generate the ray class field over K. So
    all but finitely many of these sums do.
    """
    form = conductor.form
    lam = cm_value("lambda", form)
    # Legendre's curve is y² = X³ + AX + B, in the coordinate X = x − (1 + λ)/3. The next three
    # numbers are X, A and B up to rational factors.
    abscissa = 3 * torsion_x(form, (QQ.zero(), QQ((1, conductor.least_integer)))) - 1 - lam
    linear_term = lam**2 - lam + 1
    constant_term = (lam + 1) * (lam - 2) * (2 * lam - 1)
    if conductor.disc == -3:
        weber = abscissa**3 / constant_term
    elif conductor.disc == -4:
        weber = abscissa**2 / linear_term
    else:
        weber = abscissa * linear_term / constant_term
    for k in count():
        yield weber + k * cm_value("j", form)
