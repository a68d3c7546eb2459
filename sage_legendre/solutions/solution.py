r"""One solution `(h, \lambda)` of one of the six systems."""

from __future__ import annotations

from typing import Any

from .._algebra.legendre import S3, cubic_of, curve_of
from .._algebra.polynomials import fraction
from .._runtime.arguments import within
from .._runtime.sage_names import (
    Element,
    EllipticCurve_generic,
    Polynomial,
    QQbar,
    cached_method,
    growing_pari_stack,
)
from .._storage import stored
from ..maps import _x_line
from ..maps._morphism import ExplicitIsogeny
from ..maps._separable import SeparableIsogeny
from ..points import _forms
from ..points._forms import Form
from ..points.orbits import CMPoint
from ..systems import _six
from ..values._display import value_cell
from ..values._number import cm_value
from ._models import Family, Model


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

    def __init__(self, degree: int, trace: int, form: Form, family: Family) -> None:
        super().__init__(degree, trace, form)
        self._family = family

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("solution", *self._period, self._family)

    def _repr_(self) -> str:
        return (
            f"Solution of system {self.system()} with degree {self.degree()}, trace {self.trace()} "
            f"and lambda = {value_cell(self.lambda_invariant()).text}"
        )

    def _latex_(self) -> str:
        return rf"\lambda = {value_cell(self.lambda_invariant()).latex},\ {super()._latex_()}"

    def k(self) -> Element:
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
    def lambda_invariant(self) -> Element:
        r"""
        Return `\lambda`, as a :class:`~sage_legendre.values.number.CMValue`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2, system=6)[0].lambda_invariant().minpoly()
            x^2 - 1/16*x + 1/16
        """
        return cm_value("lambda", self._period.form, self._family.polynomial)

    @cached_method
    def j_invariant(self) -> Element:
        r"""
        Return `j`, as a :class:`~sage_legendre.values.number.CMValue`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [solution.j_invariant() for solution in legendre_solutions(2)]
            [1728, 8000, 8000, 1728, -3375, -3375]
        """
        return cm_value("j", self._period.form, self._family.j_polynomial())

    @cached_method
    def _model(self) -> Model:
        within("maps", self._period.degree, "use lambda and j, which need no maps")
        return growing_pari_stack(self._family.model)(self.lambda_invariant(), self._period.trace)

    def curve(self) -> EllipticCurve_generic:
        r"""
        Return the curve `y^2 = x(x-1)(x-\lambda)`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: legendre_solutions(2)[0].curve().a_invariants()
            (0, 0, 0, -1, 0)
        """
        return curve_of(self._model().lam)

    def x_rational_map(self) -> Element:
        r"""
        Return the rational map `h`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: h = legendre_solutions(2)[0].x_rational_map()
            sage: h(1), h.denominator()
            (0, x)
        """
        return self._model().h.function()

    def polynomials(self) -> tuple[Polynomial, ...]:
        r"""
        Return the monic polynomials `(A, B, C, E)` of the system's identities.

        Their roots are the critical points of `h` over `0`, `\infty`, `1` and `\lambda`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [f.degree() for f in legendre_solutions(4, system=5)[0].polynomials()]
            [1, 1, 2, 2]
        """
        lam, _, h = self._model()
        parts = _x_line.ramification(h, lam, lam)
        if parts is None:
            raise ArithmeticError("the map does not ramify as the system prescribes")
        return tuple(root for _, root in parts)

    @cached_method
    def endomorphism(self) -> ExplicitIsogeny:
        r"""
        Return the endomorphism of :meth:`curve` whose scaling factor is `\mu`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: solution = legendre_solutions(3)[0]
            sage: QQbar(solution.endomorphism().scaling_factor()) == solution.multiplier()
            True
        """
        curve, (_, mu, h) = self.curve(), self._model()
        return SeparableIsogeny(curve, curve, self._period.degree, mu, h, self._period.trace)

    def s3_images(self) -> list[tuple[Element, Element]]:
        r"""
        Return the six pairs `(h, \lambda)` that permuting `0, 1, \lambda` makes of this one.

        Their parameters are `\lambda`, `1-\lambda`, `1/\lambda`, `1/(1-\lambda)`,
        `(\lambda-1)/\lambda` and `\lambda/(\lambda-1)`, in this order.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: [lam for h, lam in legendre_solutions(2)[0].s3_images()]
            [-1, 2, -1, 1/2, 2, 1/2]
        """
        images = []
        for word in S3:
            lam, _, h = self._model()
            top, bottom = h.numerator, h.denominator()
            x = top.parent().gen()
            for letter in word:
                if letter == "R":
                    top, bottom, lam = (bottom - top)(1 - x), bottom(1 - x), 1 - lam
                else:
                    top, bottom, lam = top(lam * x), lam * bottom(lam * x), 1 / lam
            images.append((fraction(top * ~bottom.leading_coefficient(), bottom.monic()), lam))
        return images

    def dynamical_system(self) -> Any:
        r"""
        Return `h` as a dynamical system on the projective line: a rigid Lattès map.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: f = legendre_solutions(2)[0].dynamical_system()
            sage: f.degree(), f(f.domain()(1, 1))
            (2, (0 : 1))
        """
        from sage.dynamics.arithmetic_dynamics.projective_ds import DynamicalSystem_projective
        from sage.schemes.projective.projective_space import ProjectiveSpace

        h = self._model().h
        line = ProjectiveSpace(h.numerator.base_ring(), 1, "x,y")
        forms = [
            line.coordinate_ring()(
                {(i, self._period.degree - i): c for i, c in enumerate(f.list())}
            )
            for f in (h.numerator, h.denominator())
        ]
        return DynamicalSystem_projective(forms, domain=line)

    def verify(self) -> bool:
        r"""
        Check the paper's identities in exact arithmetic, and return whether all hold.

        These are the two identities of the system, with `h` of degree `D` in lowest terms,
        `F h'^2 = \mu^2 F(h)` and `k = 1/\mu^2`. Balls confirm that the embedding gives
        `\lambda(\tau)`.

        EXAMPLES::

            sage: from sage_legendre import legendre_solutions
            sage: all(solution.verify() for solution in legendre_solutions(5))
            True
        """
        try:
            lam, mu, h = self._model()
        except ArithmeticError:
            return False
        cubic, parts = cubic_of(lam), _x_line.ramification(h, lam, lam)
        expected = _six.simple_factors(int(self.system()), cubic.parent().gen(), lam)
        return bool(
            lam not in (0, 1)
            and self._family.polynomial(lam) == 0
            and _forms.discriminant(self._period.form)
            == self._period.trace**2 - 4 * self._period.degree
            and mu**2 - self._period.trace * mu + self._period.degree == 0
            and h.numerator.degree() == self._period.degree
            and h.numerator.leading_coefficient() * mu**2 == 1
            and parts is not None
            and [simple for simple, _ in parts] == expected
            and _x_line.is_isogeny(h, cubic, cubic, mu)
        )
