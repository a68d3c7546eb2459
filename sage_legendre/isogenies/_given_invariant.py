"""
A curve that is given by its λ or its j, with one class for each kind of number.

The number can be algebraic, approximate, in a finite field, or in any other exact field.
:func:`read_invariant` tells these kinds apart once. Each class then computes what it can about the
isogenous curves, and raises an error that says why where it cannot.

Throughout, ``name`` is ``"j"`` or ``"lambda"``, and says which function is to be evaluated.
"""

from __future__ import annotations

from functools import cache, reduce

from .._algebra.balls import narrow
from .._algebra.fields import all_roots, in_embedded_field, in_qqbar
from .._algebra.legendre import lambda_polynomial_from_j
from .._algebra.qqbar import ball
from .._modular.j_equation import j_polynomial
from .._modular.lambda_equation import checked_level, lambda_rows, specialisation
from .._runtime.arguments import check_characteristic, quote
from .._runtime.sage_names import (
    AA,
    Algebraic,
    ComplexBall,
    ComplexBallField,
    Element,
    FiniteField,
    NumberFieldBase,
    Polynomial,
    QQbar,
)
from ..points import _forms, _periods
from ..points._forms import Form, Matrix
from ..points._periods import Period, RoughPeriod
from ..points._read_number import Approximate, Number, read_number
from ..points._read_tau import read_tau
from ..values._qqbar.cm_value import cm_value, form_of, is_value_of


class GivenInvariant:
    """
    The j (if ``from_j``) or the λ of a curve, as a ``value`` in any exact field.

    This base class is used as it is for fields such as Q(t), over which no roots are listed.
    """

    def __init__(self, value: Element, from_j: bool) -> None:
        self.value = value
        self.from_j = from_j

    def operand(self) -> Element:
        """Return the value as an element that can be put into a rational function."""
        return self.value

    def field_element(self) -> Element:
        """Return the value in a field over which the roots of a polynomial can be listed."""
        raise TypeError(
            f"cannot list roots over {quote(self.value.parent())}; use isogenous_j_polynomial or "
            "triplication_polynomial"
        )

    def element_of_closure(self) -> Element:
        """Return the value in a parent that has arithmetic with the results of ``all_roots``."""
        return self.field_element()

    def element_for_isogenies(self, n: int) -> Element:
        """Return the value in the field over which its isogenies of degree n are computed."""
        return self.field_element()

    def isogenous_polynomial(self, n: int) -> Polynomial:
        """Return the monic polynomial whose roots are the cyclically n-isogenous j-invariants."""
        return j_polynomial(n, self.value, self.from_j)

    def isogenous_invariants(self, n: int) -> list[Element]:
        """Return the j-invariants of the cyclically n-isogenous curves, with multiplicity."""
        return all_roots(j_polynomial(n, self.field_element(), self.from_j))

    def values_at_images(
        self, name: str, n: int, matrices: list[Matrix], tau: RoughPeriod
    ) -> list[Element]:
        """
        Return j(Mτ) or λ(Mτ) for each of the ``matrices`` M, which have the determinant n.

        A ``ValueError`` is raised if ``tau`` is no period of the curve.
        """
        raise TypeError(f"a curve over {quote(self.value.parent())} has no period tau")


class _FiniteFieldInvariant(GivenInvariant):
    """A λ or a j in a finite field."""

    def field_element(self) -> Element:
        """Return the value itself, as roots can be listed over its own field."""
        return self.value


class _AlgebraicInvariant(GivenInvariant):
    """A λ or a j in a number field, ``QQbar`` or ``AA``."""

    def _given_name(self) -> str:
        """Return ``"j"`` or ``"lambda"``, whichever the value is."""
        return "j" if self.from_j else "lambda"

    def field_element(self) -> Element:
        """Return the value in Q or in an embedded number field."""
        return in_embedded_field(self.value)

    def element_of_closure(self) -> Algebraic:
        """Return the value in ``QQbar``."""
        return in_qqbar(self.field_element())

    def element_for_isogenies(self, n: int) -> Element:
        """Return the value in a number field, if n is within the limit for maps over such."""
        checked_level(n, "isogenies")
        return self.field_element()

    def isogenous_polynomial(self, n: int) -> Polynomial:
        """Return the polynomial of the n-isogenous j, over the user's number field if any."""
        if isinstance(self.value.parent(), NumberFieldBase):
            return j_polynomial(n, self.value, self.from_j)
        return j_polynomial(n, self.field_element(), self.from_j)

    def isogenous_invariants(self, n: int) -> list[Algebraic]:
        """Return the n-isogenous j in ``QQbar``. For a CM value they are CM values too."""
        if is_value_of(self._given_name(), self.value):
            return cm_values_at_images("j", _periods.cyclic_matrices(n), form_of(self.value))
        return super().isogenous_invariants(n)

    def values_at_images(
        self, name: str, n: int, matrices: list[Matrix], tau: RoughPeriod
    ) -> list[Algebraic]:
        """
        Return the exact j(Mτ) or λ(Mτ) for each of the ``matrices`` M of determinant n.

        At a CM point they are CM values. Otherwise each is a root of the modular polynomial, and a
        ball around Mτ tells which.
        """
        same_lambda = name == "lambda"
        if tau.form is not None:
            self._check_cm_point(tau.form, same_lambda)
            return cm_values_at_images(name, matrices, tau.form)

        value = self.field_element()
        if self.from_j:
            sextic = lambda_polynomial_from_j(value.parent()["x"].gen() - value)
            period = Period(all_roots(sextic)[0])
        else:
            period = Period(in_qqbar(value))
        (to_tau,) = period.matrices_to(tau, same_lambda)  # the matrix from that period to τ

        if name == "j":
            equation = j_polynomial(n, value, self.from_j)
        else:
            equation = specialisation(lambda_rows(n), value)
        distinct_roots = all_roots(equation // equation.gcd(equation.derivative()))

        def root_at_image(matrix: Matrix) -> Algebraic:
            """Return the root of the equation that is the value at Mτ, for this matrix M."""

            @cache
            def enclosure(bits: int) -> ComplexBall:
                """Enclose the value at Mτ, with this working precision."""
                return _periods.value_at(
                    name, matrix, _periods.moebius_image(to_tau, period.at(bits))
                )

            return narrow(
                distinct_roots, lambda root, bits: ball(root, bits).overlaps(enclosure(bits))
            )[0]

        return [root_at_image(matrix) for matrix in matrices]

    def _check_cm_point(self, form: Form, same_lambda: bool) -> None:
        """
        Raise a ``ValueError`` unless the point τ of a quadratic form is a period of the curve.

        If ``same_lambda``, the value must be λ(τ) itself, and not just lie in its S₃-orbit.
        """
        name = self._given_name()
        value = in_qqbar(self.value)
        value_at_tau = cm_value(name, form)
        if value_at_tau == value:
            return
        if self.from_j or not any(cm_value(name, f) == value for f in _forms.s3_orbit(form)):
            raise ValueError(
                f"tau is no period of the curve with this {name}: {name}(tau) = {value_at_tau}"
            )
        if same_lambda:
            raise ValueError(
                f"lambda is not lambda(tau) = {value_at_tau}, but another member of its S3-orbit"
            )


class _ApproximateInvariant(GivenInvariant):
    """A λ or a j that is a float or a ball. The isogenous values are computed from its period."""

    def operand(self) -> Element:
        """Return the ball around the value."""
        return self.value.ball

    def field_element(self) -> Element:
        """Raise a ``TypeError``, as an approximate value lies in no exact field."""
        raise TypeError("this needs an exact value: algebraic, or in a finite field")

    def isogenous_polynomial(self, n: int) -> Polynomial:
        """Raise a ``TypeError``, as the polynomial is given for exact values only."""
        raise TypeError("the polynomial needs an exact value; isogenous_j_invariants takes floats")

    def _period(self) -> Period:
        """Return a period τ of the curve. If λ was given, then λ(τ) is that value."""
        lam = _periods.lambda_from_j(self.value) if self.from_j else self.value
        return Period(lam)

    def isogenous_invariants(self, n: int) -> list[ComplexBall]:
        """Enclose the j-invariants of the cyclically n-isogenous curves."""
        matrices = _periods.cyclic_matrices(n)
        tau = self._period().at(0)  # the precision is that of the value, whatever is asked for
        return balls_at_images("j", matrices, [tau], self.value.precision)

    def values_at_images(
        self, name: str, n: int, matrices: list[Matrix], tau: RoughPeriod
    ) -> list[ComplexBall]:
        """Enclose j(Mτ) or λ(Mτ) for each matrix M, over all periods that ``tau`` can stand for."""
        period = self._period()
        to_candidates = period.matrices_to(tau, name == "lambda")
        candidates = [_periods.moebius_image(matrix, period.at(0)) for matrix in to_candidates]
        return balls_at_images(name, matrices, candidates, self.value.precision)


def read_invariant(n: int, lam: Number, j: Number | None = None) -> GivenInvariant:
    """
    Return whichever of ``lam`` and ``j`` is given, in the class for its kind of number.

    A singular curve is refused, and so is a characteristic that divides the degree n.
    """
    if (lam is None) == (j is None):
        raise TypeError("give either lambda or j, and not both")
    from_j = lam is None
    value = read_number(j, "j") if from_j else read_number(lam, "lambda")
    if isinstance(value, Approximate):
        if not from_j:
            _refuse_if_singular(value.ball.contains_zero() or (value.ball - 1).contains_zero())
        return _ApproximateInvariant(value, from_j)

    field = value.parent()
    check_characteristic(field.characteristic(), n)
    if not from_j:
        if field.characteristic() == 2:
            raise ValueError("in characteristic 2 no curve has a lambda; give j or the curve")
        _refuse_if_singular(value in (0, 1))
    if isinstance(field, NumberFieldBase) or field in (QQbar, AA):
        return _AlgebraicInvariant(value, from_j)
    if isinstance(field, FiniteField):
        return _FiniteFieldInvariant(value, from_j)
    return GivenInvariant(value, from_j)


def _refuse_if_singular(may_be_zero_or_one: bool) -> None:
    """Raise the ``ValueError`` for a singular Legendre curve, if its λ may be 0 or 1."""
    if may_be_zero_or_one:
        raise ValueError("lambda must differ from 0 and 1, where the curve is singular")


def cm_values_at_images(name: str, matrices: list[Matrix], form: Form) -> list[Algebraic]:
    """Return the CM value j(Mτ) or λ(Mτ) for each matrix M, at the τ of a quadratic form."""
    return [cm_value(name, read_tau(_forms.act(matrix, form))) for matrix in matrices]


def balls_at_images(
    name: str, matrices: list[Matrix], periods: list[ComplexBall], precision: int
) -> list[ComplexBall]:
    """For each matrix M, return one ball that holds j(Mτ) or λ(Mτ) for every τ of ``periods``."""
    field = ComplexBallField(precision)
    balls = []
    for matrix in matrices:
        values = (_periods.value_at(name, matrix, tau) for tau in periods)
        balls.append(field(reduce(ComplexBall.union, values)))
    if not all(z.real().is_finite() and z.imag().is_finite() for z in balls):
        raise ValueError("the ball is too wide to bound the result; give more digits")
    return balls
