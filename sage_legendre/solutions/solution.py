r"""One solution `(h, \lambda)` of one of the six systems."""

from __future__ import annotations

from .._algebra.fields import Inclusion, algebraic
from .._algebra.legendre import S3, curve_of
from .._algebra.polynomials import fraction
from .._runtime.arguments import checked_precision, within
from .._runtime.executors import collecting_here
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
from .._storage import Stored, stored
from ..maps._hom.base import ExplicitIsogeny
from ..maps._hom.separable import SeparableIsogeny
from ..points import _forms
from ..points._forms import Form
from ..points.orbits import CMPoint
from ..values._display import decimal_texts, value_cell
from ..values._qqbar.cm_value import cm_value
from ..values.arithmetic._digits import complex_cell
from ._certificate import certificate
from ._critical_points import critical_points
from ._exact_map import Conjugate, Family
from ._reduction import reduction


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

    __slots__ = ("_family",)

    def __init__(self, degree: int, trace: int, form: Form, family: Family) -> None:
        super().__init__(degree, trace, form)
        self._family = family

    def __reduce__(self) -> Stored:
        return stored("solution", *self._period, self._family)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LegendreSolution) or not super().__eq__(other):
            return False
        return self._family.has_polynomial_of(other._family)

    __hash__ = CMPoint.__hash__

    def _repr_(self) -> str:
        return (
            f"Solution of system {self.system()} with degree {self.degree()}, trace {self.trace()} "
            f"and lambda = {value_cell(self.lambda_invariant()).text}"
        )

    def _latex_(self) -> str:
        return rf"\lambda = {value_cell(self.lambda_invariant()).latex},\ {super()._latex_()}"

    def k(self) -> Algebraic:
        r"""
        Return the leading coefficient `k = 1/\mu^2` of `h`, in ``QQbar``.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(3, system=1)[0].k()
            -1/3
        """
        t, degree = self._period.trace, self._period.degree
        if t == 0:
            return QQbar(-1) / degree
        root = QQbar(t * t - 4 * degree).sqrt()
        return (t * t - 2 * degree - t * root) / (2 * degree**2)

    @cached_method
    def lambda_invariant(self) -> Algebraic:
        r"""
        Return `\lambda`, as a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2, system=6)[0].lambda_invariant().minpoly()
            x^2 - 1/16*x + 1/16
        """
        self._family.match(self._period.form)
        return cm_value("lambda", self._period.form, self._family.polynomial)

    @cached_method
    def j_invariant(self) -> Algebraic:
        r"""
        Return `j`, as a :class:`~sage_legendre.values._qqbar.cm_value.CMValue`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [solution.j_invariant() for solution in legendre_solutions(2)]
            [1728, 8000, 8000, 1728, -3375, -3375]
        """
        self._family.match(self._period.form)
        return cm_value("j", self._period.form, self._family.j_polynomial)

    @long_call
    def critical_points(self, prec: int = 53) -> tuple[list[ComplexBall], ...]:
        r"""
        Return the roots `\alpha, \beta, \gamma, \delta` of `A, B, C, E`, as four lists of balls.

        Each has about ``prec`` correct bits, and keeps its place in its list at any precision.
        No number field is built, so this works at every degree.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: alpha, beta, gamma, delta = legendre_solutions(3, system=1)[0].critical_points()
            sage: len(beta), beta[0].overlaps(CBF(1/2, -1/sqrt(12)))
            (1, True)
        """
        prec = max(checked_precision(prec), 2)
        within("critical_points", self._period.degree)
        balls = ComplexBallField(prec)
        with collecting_here():  # which would walk through a long list of solutions
            return tuple([balls(x) for x in fibre] for fibre in critical_points(self._period, prec))

    def _check_degree(self) -> None:
        advice = "use lambda, j, curve() and critical_points(), which need no exact map"
        within("maps", self._period.degree, advice)

    @long_call
    def _exact(self) -> Conjugate:
        self._check_degree()
        return self._family.conjugate(self._period)

    @cached_method
    def _embedding(self) -> Inclusion:
        return self._family.conjugate(self._period).embedding()

    def _fraction(self) -> tuple[Polynomial, ...]:
        exact = self._exact().exact.fraction
        return tuple(map(self._embedding().polynomial, exact))

    @long_call
    def curve(self) -> EllipticCurve_generic:
        r"""
        Return the curve `y^2 = x(x-1)(x-\lambda)`. It needs the field, but not the map.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2)[0].curve().a_invariants()
            (0, 0, 0, -1, 0)
        """
        return curve_of(self._embedding().map(self._family.conjugate(self._period).exact.lam))

    @long_call
    def x_rational_map(self) -> FractionFieldElement:
        r"""
        Return the rational map `h`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: h = legendre_solutions(2)[0].x_rational_map()
            sage: h(1), h.denominator()
            (0, x)
        """
        return fraction(*self._fraction())

    @long_call
    def polynomials(self) -> tuple[Polynomial, ...]:
        r"""
        Return the monic polynomials `(A, B, C, E)` of the system's identities.

        Their roots are the critical points of `h` over `0`, `\infty`, `1` and `\lambda`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [f.degree() for f in legendre_solutions(4, system=5)[0].polynomials()]
            [1, 1, 2, 2]
        """
        exact = self._exact().exact.polynomials
        return tuple(map(self._embedding().polynomial, exact))

    @cached_method
    @long_call
    def endomorphism(self) -> ExplicitIsogeny:
        r"""
        Return the endomorphism of :meth:`curve` whose scaling factor is `\mu`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: solution = legendre_solutions(3)[0]
            sage: QQbar(solution.endomorphism().scaling_factor()) == solution.multiplier()
            True
        """
        self._check_degree()
        curve, embedding, (degree, trace, _) = self.curve(), self._embedding(), self._period
        mu, h = embedding.map(self._exact().multiplier()), self._exact().exact.x_map.over(embedding)
        return SeparableIsogeny(curve, curve, degree, mu, h, trace)

    @long_call
    def reduction(self, field: Parent | int) -> ExplicitIsogeny:
        r"""
        Return the endomorphism modulo a prime, on a Legendre curve over this finite field.

        It has the same degree and trace, and its `x`-map solves the same system. No map over a
        number field is built, so the degree may be large. A prime power stands for its field.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: phi = legendre_solutions(2, system=5)[1].reduction(GF(17))
            sage: phi.degree(), phi.trace(), phi.domain().a4()
            (2, 0, 8)
        """
        self._family.match(self._period.form)
        return reduction(self._period, self._family.polynomial(), field)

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
            lam, (top, bottom) = self.curve().a4(), self._fraction()
            x = top.parent().gen()
            for letter in word:
                if letter == "R":
                    top, bottom, lam = (bottom - top)(1 - x), bottom(1 - x), 1 - lam
                else:
                    top, bottom, lam = top(lam * x), lam * bottom(lam * x), 1 / lam
            images.append((fraction(top * ~bottom.leading_coefficient(), bottom.monic()), lam))
        return images

    @long_call
    def dynamical_system(self) -> Element:
        r"""
        Return `h` as a dynamical system on the projective line: a rigid Lattès map.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: f = legendre_solutions(2)[0].dynamical_system()
            sage: f.degree(), f(f.domain()(1, 1))
            (2, (0 : 1))
        """
        from sage.dynamics.arithmetic_dynamics.projective_ds import DynamicalSystem_projective

        self._check_degree()
        line = ProjectiveSpace(self._embedding().field, 1, "x,y")
        ring, n = line.coordinate_ring(), self._period.degree
        forms = [ring({(i, n - i): c for i, c in enumerate(f.list())}) for f in self._fraction()]
        return DynamicalSystem_projective(forms, domain=line)

    @long_call
    def verify(self) -> bool:
        r"""
        Check the paper's identities in exact arithmetic, and return whether all hold.

        These are the two identities of the system, with `h` of degree `D` in lowest terms and
        `k = 1/\mu^2`. They imply `F h'^2 = \mu^2 F(h)`. Conjugate solutions share one test.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: all(solution.verify() for solution in legendre_solutions(5))
            True
        """
        self._check_degree()
        try:
            return self._family.verify(self._period)
        except ArithmeticError:
            return False

    @long_call
    def certificate(self) -> str:
        r"""
        Return a script for PARI/GP that defines this solution, and checks it without Sage.

        It sets ``T`` and ``a`` for the field, ``lambda``, ``mu``, ``A``, ``B``, ``C``, ``E`` and
        the function ``h``. Piped into ``gp -q``, it ends with status 0 only if every check holds.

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
        generator = complex_cell(*decimal_texts(algebraic(self._embedding().field.gen()), 20))
        tau = _forms.tau_cell(self._period.form).text
        comment = f"System {self.system()}; lambda is lambda({tau}) for a = {generator.text}"
        return certificate([(comment, self._exact(), [self._period])])
