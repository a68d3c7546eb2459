r"""
One solution `(h, \lambda)` of one of the six systems of Filom's paper.

Here `\lambda` gives the curve `y^2 = x(x-1)(x-\lambda)`, and `h` is the rational map by which an
endomorphism `\mu` of that curve acts on `x`. In the paper's notation `h = k f_0 A^2/(f_1 B^2)`,
where the roots of `A` and `B` are the `\alpha_i` and `\beta_i`, and `f_0` and `f_1` are those
factors of `x(x-1)(x-\lambda)` that the system prescribes.

A solution stores only its period `\tau`, the degree and trace of `\mu`, and an object that it
shares with its Galois conjugates. All else is computed on first use.
"""

from __future__ import annotations

from .._algebra.fields import Inclusion, in_qqbar
from .._algebra.legendre import S3, curve_of_lambda
from .._algebra.polynomials import fraction
from .._runtime.arguments import check_limit, checked_precision
from .._runtime.executors import pause_garbage_collector
from .._runtime.long_calls import long_call
from .._runtime.sage_names import (
    Algebraic,
    ComplexBall,
    ComplexBallField,
    Element,
    EllipticCurve_generic,
    FractionFieldElement,
    NumberFieldElement,
    Parent,
    Polynomial,
    ProjectiveSpace,
    QQbar,
    cached_method,
)
from .._storage import Stored, stored_as
from ..maps._hom.base import ExplicitIsogeny
from ..maps._hom.separable import SeparableIsogeny
from ..points import _forms
from ..points._forms import Form
from ..points.orbits import CMPoint
from ..values._display import decimal_texts, value_cell
from ..values._qqbar.cm_value import cm_value
from ..values.arithmetic._digits import complex_cell
from ._certificate import CertificateBlock, certificate
from ._critical_points import critical_points, exact_critical_points
from ._exact_map import ConjugateSolutions, EmbeddedMap
from ._family_formulas import family_key
from ._reduction import reduction
from .family import LegendreFamily

_GENERATOR_DIGITS = 20  # with which a certificate names the embedding of its field


class LegendreSolution(CMPoint):
    r"""
    A Legendre curve with an endomorphism, in the normal form of its system.

    It is also a :class:`~sage_legendre.points.orbits.CMPoint`, and has that class's ``degree``,
    ``trace``, ``multiplier``, ``system``, ``tau``, ``form``, ``discriminant`` and ``conductor``.
    Here `\tau` need not be reduced: `\lambda(\tau)` is this very `\lambda`.

    The curve and the maps lie over the embedded field `\QQ(\lambda, \mu)`. They are computed on
    first use, once for all conjugate solutions.

    EXAMPLES::

        sage: from sage_legendre import lambda_invariant, legendre_solutions
        sage: solution = legendre_solutions(2)[0]; solution
        Solution of system 5 with degree 2, trace -2 and lambda = -1
        sage: lambda_invariant(solution.tau()) == solution.lambda_invariant()
        True
    """

    __slots__ = ("_conjugate_solutions",)

    def __init__(self, degree: int, trace: int, form: Form, conjugates: ConjugateSolutions) -> None:
        super().__init__(degree, trace, form)
        self._conjugate_solutions = conjugates

    def __reduce__(self) -> Stored:
        return stored_as("solution", *self._period, self._conjugate_solutions)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LegendreSolution) or not super().__eq__(other):
            return False
        return self._conjugate_solutions.has_same_polynomial(other._conjugate_solutions)

    __hash__ = CMPoint.__hash__

    def _repr_(self) -> str:
        return (
            f"Solution of system {self.system()} with degree {self.degree()}, trace {self.trace()} "
            f"and lambda = {value_cell(self.lambda_invariant()).text}"
        )

    def _latex_(self) -> str:
        return rf"\lambda = {value_cell(self.lambda_invariant()).latex},\ {super()._latex_()}"

    def family(self) -> LegendreFamily:
        r"""
        Return the family of this solution: its conjugates over `\QQ`, with one formula for all.

        OUTPUT: a :class:`~sage_legendre.solutions.family.LegendreFamily`

        .. SEEALSO:: :meth:`~sage_legendre.solutions.listing.LegendreSolutions.families`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2)[0].family()
            Family of degree 2, system 5 and trace 2, with 2 solutions
            mu^2 - 2*mu + 2 = 0
            lam = -1
            k = -(mu - 1)/2
            k*(x - 1)*(x - lam) - x = k*(x - (mu - 1))^2
            k*(x - 1)*(x - lam) - lam*x = k*(x + mu - 1)^2
        """
        conjugates, key = self._conjugate_solutions, family_key(self._period)
        if key not in conjugates.families:
            conjugates.families[key] = LegendreFamily(self._period, conjugates, LegendreSolution)
        return conjugates.families[key]

    def k(self) -> Algebraic:
        r"""
        Return the leading coefficient `k = 1/\mu^2` of `h`, in ``QQbar``.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(3, system=1)[0].k()
            -1/3
        """
        degree, trace, _ = self._period
        if trace == 0:
            return QQbar(-1) / degree
        # 1/μ = μ̄/D, and μ̄ = (t − √(t² − 4D))/2.
        root = QQbar(trace**2 - 4 * degree).sqrt()
        return (trace**2 - 2 * degree - trace * root) / (2 * degree**2)

    @cached_method
    def lambda_invariant(self) -> Algebraic:
        r"""
        Return `\lambda`, as a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`.

        .. SEEALSO::

            :meth:`j_invariant`, :func:`~sage_legendre.lambda_invariant`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2, system=6)[0].lambda_invariant().minpoly()
            x^2 - 1/16*x + 1/16
        """
        self._conjugate_solutions.check_polynomial(self._period.form)
        return cm_value("lambda", self._period.form, self._conjugate_solutions.polynomial)

    @cached_method
    def j_invariant(self) -> Algebraic:
        r"""
        Return `j`, as a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`.

        .. SEEALSO::

            :meth:`lambda_invariant`, :func:`~sage_legendre.j_invariant`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [solution.j_invariant() for solution in legendre_solutions(2)]
            [1728, 8000, 8000, 1728, -3375, -3375]
        """
        self._conjugate_solutions.check_polynomial(self._period.form)
        return cm_value("j", self._period.form, self._conjugate_solutions.j_polynomial)

    @long_call
    def critical_points(
        self, prec: int = 53, *, exact: bool = False
    ) -> tuple[list[ComplexBall | Algebraic], ...]:
        r"""
        Return the roots `\alpha, \beta, \gamma, \delta` of `A, B, C, E`, as four lists.

        These are the critical points of `h` over `0`, `\infty`, `1` and `\lambda`. Each keeps its
        place in its list, exact or at any precision. No number field is built, so the degree may be
        large.

        INPUT:

        - ``prec`` -- positive integer (default: 53); each ball has about this many correct bits
        - ``exact`` -- boolean (default: ``False``); whether to return exact numbers, for which
          ``prec`` plays no part

        OUTPUT:

        A tuple of four lists of elements of ``ComplexBallField(prec)``, or with ``exact=True`` of
        :class:`~sage_legendre.values._qqbar.cm_value.CMValue`. Their minimal polynomials are
        computed on request, once for all conjugate roots of one call, and within the limit
        ``siegel_degree``.

        .. NOTE::

            Python's cyclic garbage collector is paused while this method runs, as it would
            otherwise walk again and again through the list of solutions, which may be long. It is
            enabled again when the method ends.

        .. SEEALSO::

            :meth:`polynomials`, :func:`~sage_legendre.plot_map`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: alpha, beta, gamma, delta = legendre_solutions(3, system=1)[0].critical_points()
            sage: len(beta), beta[0].overlaps(CBF(1/2, -1/sqrt(12)))
            (1, True)

        The same root, exactly::

            sage: solution = legendre_solutions(3, system=1)[0]
            sage: alpha, beta, gamma, delta = solution.critical_points(exact=True)
            sage: beta[0].minpoly(), beta[0].radical_expression()
            (x^2 - x + 1/3, (3 - sqrt(-3))/6)
        """
        prec = max(checked_precision(prec), 2)
        if exact:
            check_limit("exact_critical_points", self._period.degree, "leave out exact=True")
            with pause_garbage_collector():
                return tuple(exact_critical_points(self._period))
        check_limit("critical_points", self._period.degree)
        balls = ComplexBallField(prec)
        with pause_garbage_collector():
            fibres = critical_points(self._period, prec)
            return tuple([balls(x) for x in fibre] for fibre in fibres)

    def _check_degree(self) -> None:
        """Raise an error if the degree is past the limit for exact maps."""
        advice = "use lambda, j, curve() and critical_points(), which need no exact map"
        check_limit("maps", self._period.degree, advice)

    @long_call
    def _embedded_map(self) -> EmbeddedMap:
        """Return the exact map over an abstract field, with the embedding for this solution."""
        self._check_degree()
        return self._conjugate_solutions.embedded_map(self._period)

    @cached_method
    def _embedding(self) -> Inclusion:
        """Return the map from the abstract field Q(λ, μ) to its embedded copy for this solution."""
        return self._conjugate_solutions.embedded_map(self._period).embedding()

    def _numerator_and_denominator(self) -> tuple[Polynomial, Polynomial]:
        """Return P and the monic Q with h = P/Q, over the embedded field."""
        numerator, denominator = self._embedded_map().exact_map.numerator_and_denominator
        embedding = self._embedding()
        return embedding.polynomial(numerator), embedding.polynomial(denominator)

    @long_call
    def curve(self) -> EllipticCurve_generic:
        r"""
        Return the curve `y^2 = x(x-1)(x-\lambda)`. It needs the field, but not the map.

        OUTPUT: an elliptic curve over the embedded number field `\QQ(\lambda, \mu)`

        .. SEEALSO::

            :meth:`endomorphism`, :func:`~sage_legendre.legendre_curve`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2)[0].curve().a_invariants()
            (0, 0, 0, -1, 0)
        """
        embedding = self._embedding()
        exact_map = self._conjugate_solutions.embedded_map(self._period).exact_map
        return curve_of_lambda(embedding.map(exact_map.lam))

    @long_call
    def x_rational_map(self) -> FractionFieldElement:
        r"""
        Return the rational map `h`.

        OUTPUT: a rational function of `x` over the field of :meth:`curve`

        .. SEEALSO::

            :meth:`endomorphism`, :meth:`polynomials`, :meth:`dynamical_system`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: h = legendre_solutions(2)[0].x_rational_map()
            sage: h(1), h.denominator()
            (0, x)
        """
        return fraction(*self._numerator_and_denominator())

    @long_call
    def polynomials(self) -> tuple[Polynomial, ...]:
        r"""
        Return the monic polynomials `(A, B, C, E)` of the system's identities.

        Their roots are the critical points of `h` over `0`, `\infty`, `1` and `\lambda`.

        .. SEEALSO::

            :meth:`critical_points`, :class:`~sage_legendre.LegendreSystem`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [f.degree() for f in legendre_solutions(4, system=5)[0].polynomials()]
            [1, 1, 2, 2]
        """
        polynomials = self._embedded_map().exact_map.polynomials
        embedding = self._embedding()
        return tuple(embedding.polynomial(f) for f in polynomials)

    @cached_method
    @long_call
    def endomorphism(self) -> ExplicitIsogeny:
        r"""
        Return the endomorphism of :meth:`curve` whose scaling factor is `\mu`.

        OUTPUT: an :class:`~sage_legendre.maps._hom.base.ExplicitIsogeny`

        .. SEEALSO::

            :meth:`x_rational_map`, :meth:`reduction`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: solution = legendre_solutions(3)[0]
            sage: QQbar(solution.endomorphism().scaling_factor()) == solution.multiplier()
            True
        """
        self._check_degree()
        degree, trace, _ = self._period
        curve = self.curve()
        embedding = self._embedding()
        embedded_map = self._embedded_map()
        mu = embedding.map(embedded_map.multiplier())
        h = embedded_map.exact_map.x_map.over(embedding)
        return SeparableIsogeny(curve, curve, degree, mu, h, trace)

    @long_call
    def reduction(self, field: Parent | int) -> ExplicitIsogeny:
        r"""
        Return the endomorphism modulo a prime, on a Legendre curve over a finite field.

        It has the same degree and trace, and its `x`-map solves the same system. No map over a
        number field is built, so the degree may be large.

        INPUT:

        - ``field`` -- a finite field of odd characteristic, or the prime power that is its order

        OUTPUT: an :class:`~sage_legendre.maps._hom.base.ExplicitIsogeny`

        .. SEEALSO::

            :meth:`endomorphism`, :func:`~sage_legendre.cm_endomorphisms`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: phi = legendre_solutions(2, system=5)[1].reduction(GF(17))
            sage: phi.degree(), phi.trace(), phi.domain().a4()
            (2, 0, 8)
        """
        self._conjugate_solutions.check_polynomial(self._period.form)
        return reduction(self._period, self._conjugate_solutions.polynomial(), field)

    @long_call
    def s3_images(self) -> list[tuple[FractionFieldElement, NumberFieldElement]]:
        r"""
        Return the six pairs `(h, \lambda)` that permuting `0, 1, \lambda` makes of this one.

        Their parameters are `\lambda`, `1-\lambda`, `1/\lambda`, `1/(1-\lambda)`,
        `(\lambda-1)/\lambda` and `\lambda/(\lambda-1)`, in this order.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [lam for h, lam in legendre_solutions(2)[0].s3_images()]
            [-1, 2, -1, 1/2, 2, 1/2]
        """
        self._check_degree()
        images = []
        for word in S3:
            lam = self.curve().a4()
            P, Q = self._numerator_and_denominator()
            x = P.parent().gen()
            for letter in word:
                if letter == "R":  # pass to 1 − h(1 − x) and 1 − λ
                    P, Q = (Q - P)(1 - x), Q(1 - x)
                    lam = 1 - lam
                else:  # pass to h(λx)/λ and 1/λ
                    P, Q = P(lam * x), lam * Q(lam * x)
                    lam = 1 / lam
            h = fraction(P * ~Q.leading_coefficient(), Q.monic())
            images.append((h, lam))
        return images

    @long_call
    def dynamical_system(self) -> Element:
        r"""
        Return `h` as a dynamical system on the projective line: a rigid Lattès map.

        .. SEEALSO::

            :meth:`x_rational_map`, :func:`~sage_legendre.identify_map`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: f = legendre_solutions(2)[0].dynamical_system()
            sage: f.degree(), f(f.domain()(1, 1))
            (2, (0 : 1))
        """
        from sage.dynamics.arithmetic_dynamics.projective_ds import DynamicalSystem_projective

        self._check_degree()
        line = ProjectiveSpace(self._embedding().field, 1, "x,y")
        ring = line.coordinate_ring()
        degree = self._period.degree
        homogeneous_polynomials = [
            ring({(i, degree - i): c for i, c in enumerate(f.list())})
            for f in self._numerator_and_denominator()
        ]
        return DynamicalSystem_projective(homogeneous_polynomials, domain=line)

    @long_call
    def verify(self) -> bool:
        r"""
        Check the paper's identities in exact arithmetic, and return whether all hold.

        These are the two identities of the system, with `h` of degree `D` in lowest terms and
        `k = 1/\mu^2`. They imply `F h'^2 = \mu^2 F(h)`. Conjugate solutions share one test.

        .. SEEALSO::

            :meth:`certificate`, :func:`~sage_legendre.cross_check`

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: all(solution.verify() for solution in legendre_solutions(5))
            True
        """
        self._check_degree()
        try:
            return self._conjugate_solutions.verify(self._period)
        except ArithmeticError:
            return False

    @long_call
    def certificate(self) -> str:
        r"""
        Return a script for PARI/GP that defines this solution, and checks it without Sage.

        It sets ``T`` and ``a`` for the field, ``lambda``, ``mu``, ``A``, ``B``, ``C``, ``E`` and
        the function ``h``. Piped into ``gp -q``, it ends with status 0 only if every check holds.

        OUTPUT: a string

        .. SEEALSO::

            :meth:`verify`, :meth:`~sage_legendre.solutions.listing.LegendreSolutions.certificate`
            of a whole list

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: script = legendre_solutions(2, system=6)[1].certificate()
            sage: print(script[script.index("\nT =") + 1:script.index("\nA =")])
            T = y^2 - y + 2;
            a = Mod(y, T);
            lambda = (3*a - 1)/16;
            mu = a;
        """
        self._check_degree()
        generator = in_qqbar(self._embedding().field.gen())
        decimal = complex_cell(*decimal_texts(generator, _GENERATOR_DIGITS)).text
        tau = _forms.tau_cell(self._period.form).text
        comment = f"System {self.system()}; lambda is lambda({tau}) for a = {decimal}"
        return certificate([CertificateBlock(comment, self._embedded_map(), [self._period])])


def _family_of(solution: LegendreSolution) -> LegendreFamily:
    """Return the family of a solution. A family is stored as one of its solutions."""
    return solution.family()
