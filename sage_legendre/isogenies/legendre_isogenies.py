r"""
The cyclic isogenies `E_{\lambda'} \to E_\lambda` between Legendre curves, with their maps.

Here `E_\lambda` is `y^2 = x(x-1)(x-\lambda)`. Such an isogeny is given by its map `h` on the
`x`-line and its multiplier `\mu`, as in the paper's last diagram. The target `\lambda` is given,
and the sources `\lambda'` are found.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import comb
from typing import NamedTuple

from .._algebra.fields import (
    Inclusion,
    conjugates,
    extension,
    finite_extension,
    frobenius,
    identity,
    monic_factors,
    square_root,
)
from .._algebra.legendre import cubic_of_lambda, curve_of_lambda, j_of_lambda
from .._modular.lambda_equation import Rows, checked_level, lambda_rows, specialisation
from .._runtime.arguments import check_limit
from .._runtime.long_calls import long_call
from .._runtime.progress import progress
from .._runtime.sage_names import (
    ZZ,
    Element,
    FractionFieldElement,
    Polynomial,
    SageObject,
    cached_method,
    latex,
    trusting_primes,
)
from .._storage import Stored, stored_as
from ..maps._formulas import x_map
from ..maps._formulas.x_map import XMap
from ..maps._hom.base import ExplicitIsogeny, formulas_of
from ..maps._steps import chains, prime_degree
from ..maps._steps.velu import separable_isogeny
from ..points._read_number import Number
from ._given_invariant import read_invariant


class LegendreIsogeny(SageObject):
    r"""
    An isogeny `E_{\lambda'} \to E_\lambda`, from :func:`~sage_legendre.legendre_isogenies`.

    It unpacks as ``(lambda', h, isogeny)``. All three lie over one field: a finite field, `\QQ`,
    or an embedded number field.

    EXAMPLES::

        sage: from sage_legendre import legendre_isogenies
        sage: lam, h, phi = legendre_isogenies(2, 16)[0]
        sage: lam, h
        (25/16, (4*x^2 - 4*x)/(x - 25/16))
    """

    def __init__(
        self,
        source: Element,
        target: Element,
        mu: Element,
        h: Sequence[Polynomial],
        _into: Inclusion | None = None,
    ) -> None:
        # Galois conjugates share one representative. The map ``_into`` carries it to this one.
        self._representative = _LegendreMap(source, target, mu, XMap(*h))
        self._inclusion = _into or identity(mu.parent())

    @cached_property
    def _data(self) -> _LegendreMap:
        """Return λ′, λ, μ and h over this isogeny's own field. They are mapped there on demand."""
        return self._representative.base_change(self._inclusion)

    def __reduce__(self) -> Stored:
        source, target, mu, h = self._data
        return stored_as("neighbour", source, target, mu, tuple(h))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LegendreIsogeny) and self._data == other._data

    def __hash__(self) -> int:
        return hash((self._data.source, self._data.target, self._data.mu))

    def __iter__(self) -> Iterator[Element]:
        return iter((self.lambda_invariant(), self.x_rational_map(), self.isogeny()))

    def _repr_(self) -> str:
        source, target, _, h = self._data
        degree = h.numerator.degree()
        return f"Isogeny of degree {degree} from lambda' = {source} to lambda = {target}"

    def _latex_(self) -> str:
        return rf"\lambda' = {latex(self._data.source)},\ h = {latex(self.x_rational_map())}"

    def lambda_invariant(self) -> Element:
        r"""
        Return the Legendre parameter `\lambda'` of the domain.

        OUTPUT: an element of the field of the isogeny

        EXAMPLES::

            sage: from sage_legendre import legendre_isogenies
            sage: legendre_isogenies(2, 16)[0].lambda_invariant()
            25/16

        .. SEEALSO::

            :meth:`j_invariant`
        """
        return self._inclusion.map(self._representative.source)

    def j_invariant(self) -> Element:
        r"""
        Return the `j`-invariant of the domain `E_{\lambda'}`.

        OUTPUT: an element of the field of the isogeny

        EXAMPLES::

            sage: from sage_legendre import legendre_isogenies
            sage: [phi.j_invariant() for phi in legendre_isogenies(2, -1)]
            [1728, 287496, 287496]

        .. SEEALSO::

            :meth:`lambda_invariant`
        """
        return j_of_lambda(self.lambda_invariant())

    def x_rational_map(self) -> FractionFieldElement:
        r"""
        Return the rational function `h` by which the isogeny acts on `x`.

        For odd degree it sends `0, 1, \lambda'` to `0, 1, \lambda`.

        EXAMPLES::

            sage: from sage_legendre import legendre_isogenies
            sage: phi = legendre_isogenies(3, GF(101)(5))[0]
            sage: phi.x_rational_map()(phi.lambda_invariant())
            5

        .. SEEALSO::

            :meth:`isogeny`
        """
        return self._data.h.function()

    @cached_method
    def isogeny(self) -> ExplicitIsogeny:
        r"""
        Return the Sage morphism from `E_{\lambda'}` to `E_\lambda`.

        OUTPUT: an :class:`~sage_legendre.maps._hom.base.ExplicitIsogeny`

        EXAMPLES::

            sage: from sage_legendre import legendre_isogenies
            sage: legendre_isogenies(2, 16)[0].isogeny().codomain().a_invariants()
            (0, -17, 0, 16, 0)

        .. SEEALSO::

            :meth:`x_rational_map`
        """
        source, target, mu, h = self._data
        degree = h.numerator.degree()
        return separable_isogeny(curve_of_lambda(source), curve_of_lambda(target), degree, mu, h)

    @long_call
    def verify(self) -> bool:
        r"""
        Return whether `h` comes from an isogeny and ramifies as the paper prescribes.

        The check is exact.

        EXAMPLES::

            sage: from sage_legendre import legendre_isogenies
            sage: all(phi.verify() for phi in legendre_isogenies(5, 3))
            True
        """
        return self._data.satisfies_identities()


@long_call
def legendre_isogenies(n: int, lam: Number) -> list[LegendreIsogeny]:
    r"""
    Return one isogeny `E_{\lambda'} \to E_\lambda` for each cyclic subgroup of order ``n``.

    The subgroup of `E_\lambda` is the kernel of the dual. Each map has been checked exactly.

    INPUT:

    - ``n`` -- positive integer
    - ``lam`` -- algebraic number, or element of a finite field of characteristic prime to `2n`

    OUTPUT: a list of :class:`~sage_legendre.isogenies.legendre_isogenies.LegendreIsogeny`

    EXAMPLES::

        sage: from sage_legendre import legendre_isogenies
        sage: isogenies = legendre_isogenies(3, -1)
        sage: len(isogenies), isogenies[0].lambda_invariant().minpoly()
        (4, x^4 + 772*x^3 - 1530*x^2 + 772*x + 1)
        sage: isogenies[0].isogeny().degree()
        3

    .. SEEALSO::

        :func:`~sage_legendre.isogenous_j_invariants`, :func:`~sage_legendre.cyclic_isogenies`
    """
    n = checked_level(n, "modular")
    lam = read_invariant(n, lam).element_for_isogenies(n)
    with trusting_primes(lam.parent().characteristic()):
        maps = _cyclic_maps_onto(n, lam)
    return [LegendreIsogeny(*representative, inclusion) for representative, inclusion in maps]


class _LegendreMap(NamedTuple):
    """An isogeny from E_source to E_target over one field, with its multiplier and its map of x."""

    source: Element
    target: Element
    mu: Element
    h: XMap

    def base_change(self, inclusion: Inclusion) -> _LegendreMap:
        """Return the image of this isogeny under an inclusion of fields."""
        source, target, mu = map(inclusion.map, (self.source, self.target, self.mu))
        return _LegendreMap(source, target, mu, self.h.over(inclusion))

    def satisfies_identities(self) -> bool:
        """Return whether h satisfies the differential equation and the ramification identities."""
        if not x_map.is_isogeny(
            self.h, cubic_of_lambda(self.source), cubic_of_lambda(self.target), self.mu
        ):
            return False
        return x_map.ramification(self.h, self.source, self.target) is not None

    def require_identities(self) -> _LegendreMap:
        """Return this isogeny if it satisfies its identities, and raise an error if not."""
        if not self.satisfies_identities():
            raise ArithmeticError("a map failed the ramification identities")
        return self


class _ConjugateMap(NamedTuple):
    """An isogeny, held as a representative of its Galois conjugates and the map of fields to it."""

    representative: _LegendreMap
    inclusion: Inclusion


def _cyclic_maps_onto(n: int, lam: Element) -> list[_ConjugateMap]:
    """
    Return one isogeny of degree n onto E_λ for each cyclic subgroup of order n.

    The odd part of n is treated by the modular polynomial, and then each factor 2 by the paper's
    formula.
    """
    doublings, odd_part = ZZ(n).val_unit(2)
    odd_maps = list(_odd_degree_maps_onto(int(odd_part), lam))
    if doublings == 0:
        return odd_maps
    composites = (
        composite
        for representative, inclusion in odd_maps
        for composite in _precompose_2_isogenies(
            representative.base_change(inclusion), doublings, is_first=True
        )
    )
    return [
        _ConjugateMap(composite, identity(composite.mu.parent()))
        for composite in progress(composites, "isogenies")
    ]


def _odd_degree_maps_onto(n: int, lam: Element) -> Iterator[_ConjugateMap]:
    """
    Yield the cyclic isogenies of odd degree n onto E_λ.

    Their sources λ′ are the roots of the modular polynomial Φ(λ, Y). The maps are computed for one
    root of each irreducible factor, and the others are their conjugates.
    """
    field = lam.parent()
    rows = lambda_rows(n)
    is_small_characteristic = not x_map.series_works(field, n)
    if is_small_characteristic:
        check_limit("small_characteristic", max(ZZ(n).prime_divisors(), default=1))
    for factor, multiplicity in progress(monic_factors(specialisation(rows, lam)), "isogenies"):
        inclusion, source = extension(factor)
        if is_small_characteristic:
            for phi in _maps_from_chains(n, source, inclusion.map(lam), multiplicity):
                for i in range(factor.degree()):
                    yield _ConjugateMap(phi, frobenius(phi.mu.parent(), i * field.degree()))
        else:
            yield from _maps_from_branches(n, rows, lam, inclusion, source, multiplicity)


def _maps_from_branches(
    n: int, rows: Rows, lam: Element, inclusion: Inclusion, source: Element, multiplicity: int
) -> Iterator[_ConjugateMap]:
    """
    Yield the n-isogeny of each branch of the curve Φ = 0 at (λ, λ′), and its Galois conjugates.

    The modular polynomial Φ has these ``rows``. The ``source`` λ′ is a root of Φ(λ, Y) of this
    ``multiplicity``, and ``inclusion`` maps the field of λ into the field of λ′.
    """

    def derivative(i: int, k: int) -> Element:
        """Return the derivative of Φ at (λ, λ′), taken i times by X and k times by Y."""
        in_y = specialisation([row.derivative(i) for row in rows], lam).derivative(k)
        return inclusion.polynomial(in_y)(source)

    # The roots of the tangent cone are the slopes dλ′/dλ of the branches.
    tangent_cone = [
        comb(multiplicity, k) * derivative(multiplicity - k, k) for k in range(multiplicity + 1)
    ]
    for factor, _ in monic_factors(inclusion.field["x"](tangent_cone)):
        into_slope_field, slope = extension(factor)
        from_base = inclusion.then(into_slope_field)
        second_derivative = None
        if multiplicity == 1:  # differentiate Φ(λ, λ′) = 0 twice
            hessian = derivative(2, 0) + (2 * derivative(1, 1) + derivative(0, 2) * slope) * slope
            second_derivative = -hessian / tangent_cone[1]
        phi = _map_from_slope(
            n, into_slope_field.map(source), from_base.map(lam), slope, second_derivative
        )
        for conjugate in conjugates(lam.parent(), from_base):
            yield _ConjugateMap(phi, conjugate)


def _map_from_slope(
    n: int, source: Element, target: Element, slope: Element, second_derivative: Element | None
) -> _LegendreMap:
    """
    Return the n-isogeny from λ′ = ``source`` to λ = ``target``, given the ``slope`` dλ′/dλ.

    Jacobi's formula for the multiplier is μ² = n·λ′(1−λ′)/(λ(1−λ)) · dλ/dλ′. That gives μ²h as a
    normalised map. As h(1) = 1 and h(λ′/x) = λ/h(x), its poles give μ itself.

    The mean of x over a period is λ + 2λ(λ−1)·d(log ω)/dλ. Comparing it on both curves gives the
    sum of the poles from the ``second_derivative`` d²λ′/dλ². If that is ``None``, the sum of the
    poles is searched for.
    """
    mu_squared = n * source * (1 - source) / (target * (1 - target) * slope)
    field = source.parent()
    x = field["x"].gen()
    source_cubic = cubic_of_lambda(source)
    scaled_target_cubic = x * (x - mu_squared) * (x - mu_squared * target)
    if second_derivative is None:
        normalised = x_map.find(source_cubic, scaled_target_cubic, field.one(), n)
    else:
        pole_sum = 2 * (n * (1 - 2 * source) - mu_squared * (1 - 2 * target)) / 3
        pole_sum -= n * source * (1 - source) * second_derivative / slope**2
        normalised = x_map.map_from_pole_sum(
            source_cubic, scaled_target_cubic, field.one(), n, pole_sum
        )
    if normalised is None:
        raise ArithmeticError("the series gave no map for a root of the modular polynomial")

    kernel_polynomial = normalised.square  # the denominator of h is its square
    mu = kernel_polynomial(source) / (kernel_polynomial(0) * kernel_polynomial(1))
    if mu**2 != mu_squared:
        raise ArithmeticError("the poles of a map do not give its multiplier")
    mu = max(mu, -mu)  # both signs belong to h
    h = normalised._replace(numerator=normalised.numerator * ~mu_squared)
    return _LegendreMap(source, target, mu, h)


def _maps_from_chains(n: int, source: Element, target: Element, count: int) -> list[_LegendreMap]:
    """
    Return the cyclic n-isogenies from E_source to E_target whose h fixes 0 and 1.

    They are found as chains of steps of prime degree, which works in small characteristic too.
    There must be ``count`` of them. A supersingular curve may need the quadratic extension.
    """
    for extension_degree in (1, 2):
        inclusion = finite_extension(source.parent(), extension_degree)
        start, end = inclusion.map(source), inclusion.map(target)
        maps = chains.cyclic_maps(
            curve_of_lambda(start), curve_of_lambda(end), n, prime_degree.isogenies
        )
        multipliers = {formulas_of(phi).h: phi.scaling_factor() for phi in maps}  # ±φ share h
        fixing_0_and_1 = [
            _LegendreMap(start, end, mu, h)
            for h, mu in multipliers.items()
            if h.numerator(0) == 0 and h.numerator(1) == h.denominator()(1)
        ]
        if len(fixing_0_and_1) == count:
            return [phi.require_identities() for phi in fixing_0_and_1]
    raise ArithmeticError("the chains do not account for a root of the modular polynomial")


def _precompose_2_isogenies(
    phi: _LegendreMap, steps: int, is_first: bool
) -> Iterator[_LegendreMap]:
    """
    Yield the cyclic composites of ``phi`` with a chain of ``steps`` 2-isogenies in front of it.

    Let e₀, e₁, e₂ be the roots of the cubic of the source of ``phi``. For k² = (e₂ − e₀)/(e₁ − e₀)
    and λ′ = (k + 1/k + 2)/4, the map e₀ + (e₁ − e₀)·kx(x−1)/(x−λ′) is a 2-isogeny from E_λ′. It
    has its kernel at λ′, and sends the other points of order 2 to e₀.

    The composite stays cyclic unless the next step has e₀ = λ′. So that choice is open only if
    this step ``is_first``. The multiplier is adjoined last, and is out of date until then.
    """
    if steps == 0:
        inclusion, mu = square_root(~phi.h.numerator.leading_coefficient())
        yield phi.base_change(inclusion)._replace(mu=mu).require_identities()
        return
    lam = phi.source
    zero, one = lam.parent()(0), lam.parent()(1)
    orderings = [(zero, one, lam), (one, zero, lam)]
    if is_first:
        orderings.append((lam, zero, one))
    for e0, e1, e2 in orderings:
        inclusion, k = square_root((e2 - e0) / (e1 - e0))
        e0, e1 = inclusion.map(e0), inclusion.map(e1)
        source = (k + 1 / k + 2) / 4
        x = inclusion.field["x"].gen()
        denominator = x - source
        numerator = e0 * denominator + (e1 - e0) * k * x * (x - 1)
        extended = phi.base_change(inclusion)
        h = extended.h.after(numerator, denominator, cubic_of_lambda(source))
        composite = extended._replace(source=source, h=h)
        yield from _precompose_2_isogenies(composite, steps - 1, is_first=False)
