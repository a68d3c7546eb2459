r"""
The curves that are cyclically `n`-isogenous to a given one: `j(n\tau)` from `j(\tau)`.

An exact `\lambda` or `j` goes through the modular polynomial of `\lambda`. An approximate one
goes through its period, in balls. Where the CM point is known, the values are again CM values.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from .._arguments import brief
from .._balls import ball, narrow
from .._fields import algebraic, all_roots
from .._legendre import S3, j_polynomial_under, lambda_polynomial_over, s3_image
from .._sage import (
    QQ,
    ZZ,
    ComplexBall,
    ComplexBallField,
    Element,
    Polynomial,
    growing_pari_stack,
    matrix,
    prod,
)
from ..points import _forms
from ..points._forms import Form, Matrix
from ..points._reading import NotQuadratic, is_inexact, read_tau
from ..values.number import CMValue, _cm_value
from . import _inputs, _periods
from ._inputs import Approximate
from ._modular_equations import checked_level, in_lambda, specialised

_THIRDS = ("", "R", "I")  # one λ for each of the three subgroups of order 2
_COSETS = ("", "R", "RI")  # of λ ↦ 1/λ


@growing_pari_stack
def isogenous_j_polynomial(n: int, lam: Any = None, *, j: Any = None) -> Polynomial:
    r"""
    Return the monic polynomial in `J` whose roots are the cyclically ``n``-isogenous `j`.

    INPUT:

    - ``n`` -- positive integer
    - ``lam``, ``j`` -- one of the two, in any exact field whose characteristic does not divide
      `2n`. With neither, `\lambda` is the generator of `\QQ(\lambda)`.

    EXAMPLES::

        sage: from sage_legendre import isogenous_j_polynomial
        sage: isogenous_j_polynomial(2, j=1728).factor()
        (J - 1728) * (J - 287496)^2
        sage: isogenous_j_polynomial(3, GF(101)(5))
        J^4 + 82*J^3 + 54*J^2 + 76*J + 65
        sage: f = isogenous_j_polynomial(2)
        sage: lam = f.base_ring().gen()
        sage: f(16*(lam + 1/lam + 14)^3 / (lam + 1/lam - 2)^2)
        0
    """
    n = checked_level(n)
    if lam is None and j is None:
        lam = QQ["lam"].gen()
    value = _inputs.read_curve(n, lam, j)
    if isinstance(value, Approximate):
        raise TypeError("the polynomial needs an exact value; isogenous_j_invariants takes floats")
    if _inputs.is_algebraic(value) and not hasattr(value.parent(), "absolute_degree"):
        value = _inputs.in_working_field(value)
    return _j_polynomial(n, value, from_j=lam is None)


def _j_polynomial(n: int, value: Element, from_j: bool) -> Polynomial:
    field, rows, lam = value.parent(), in_lambda(n), value
    if from_j:  # the identities are generic, so they hold in this algebra, reduced or not
        ring = field["lambda_"]
        lam = ring.quotient(lambda_polynomial_over(ring.gen() - value).monic(), "l").gen()
    if n % 2:
        polynomial = j_polynomial_under(specialised(rows, lam))
    else:  # one λ sees a third of the neighbours, each as λ′ and 1/λ′
        thirds = (specialised(rows, s3_image(word, lam)) for word in _THIRDS)
        polynomial = j_polynomial_under(prod(thirds), _COSETS)
    scale = ~polynomial.leading_coefficient()
    coefficients = [c * scale for c in polynomial.list()]
    return field["J"]([c.lift()[0] for c in coefficients] if from_j else coefficients)


@growing_pari_stack
def isogenous_j_invariants(n: int, lam: Any = None, *, j: Any = None, tau: Any = None) -> Any:
    r"""
    Return the `j`-invariants of the curves cyclically ``n``-isogenous to `E_\lambda`.

    INPUT:

    - ``n`` -- positive integer
    - ``lam``, ``j`` -- one of the two: rational, algebraic, real, complex, or in a finite field.
      A number field without an embedding is taken with its first one.
    - ``tau`` -- (optional) a period of the curve: a CM point, which needs no ``lam`` or ``j``
      beside it, or an approximation, which stands for the period nearest to it

    OUTPUT:

    A list, with multiplicity. Its entries are in ``QQbar`` for an exact value, and balls for a
    float or a ball. Over a finite field they are in that field, or else in one extension of it.

    Given ``tau``, a dictionary instead: it maps each matrix `M` of determinant ``n``, primitive
    and in Hermite form, to `j(M\tau)`.

    EXAMPLES::

        sage: from sage_legendre import isogenous_j_invariants
        sage: isogenous_j_invariants(2, -1)
        [1728, 287496, 287496]
        sage: sorted(isogenous_j_invariants(2, GF(103)(2)))
        [23, 23, 80]
        sage: isogenous_j_invariants(2, 0.5)[0].contains_exact(287496)
        True
        sage: for M, j in isogenous_j_invariants(2, j=1728, tau=I).items():
        ....:     print(M.list(), j)
        [2, 0, 0, 1] 287496
        [1, 0, 0, 2] 287496
        [1, 1, 0, 2] 1728
    """
    n = checked_level(n)
    if tau is not None:
        matrices = _periods.cyclic_matrices(n)
        values = _at_period("j", n, matrices, tau, lam, j)
        return {matrix(ZZ, 2, list(m), immutable=True): value for m, value in zip(matrices, values)}
    value = _inputs.read_curve(n, lam, j)
    if isinstance(value, Approximate):
        period = _periods.Period(_periods.lambda_over(value) if lam is None else value)
        return _balls(_periods.j_at, _periods.cyclic_matrices(n), period.at(0), value.precision)
    if isinstance(value, CMValue) and value._point.function.name == (
        "j" if lam is None else "lambda"
    ):
        return _cm_values("j", _periods.cyclic_matrices(n), value._point.form)
    if not _inputs.has_roots(value):
        raise TypeError(
            f"cannot list roots over {brief(value.parent())}; use isogenous_j_polynomial"
        )
    return all_roots(_j_polynomial(n, _inputs.in_working_field(value), from_j=lam is None))


@growing_pari_stack
def j_of_multiple(n: int, tau: Any, lam: Any = None, *, j: Any = None) -> Element:
    r"""
    Return `j(n\tau)`, given `\tau` and the value of `\lambda` or `j` there.

    The arguments are those of :func:`isogenous_j_invariants`. Any of the six `\lambda` of the
    curve will do. A value that does not belong to ``tau`` gets a ``ValueError``.

    EXAMPLES::

        sage: from sage_legendre import j_of_multiple
        sage: j_of_multiple(2, sqrt(-2), 3 + 2*sqrt(2)).minpoly()
        x^2 - 52250000*x + 12167000000

    Without complex multiplication, a rough `\tau` picks the exact root::

        sage: j_of_multiple(2, 1.17*I, 1/3)
        7301384/3
    """
    n = checked_level(n)
    return _at_period("j", n, [(n, 0, 0, 1)], tau, lam, j)[0]


@growing_pari_stack
def lambda_of_multiple(n: int, tau: Any, lam: Any = None) -> Element:
    r"""
    Return `\lambda(n\tau)`, given `\tau` and `\lambda(\tau)` itself.

    The arguments are those of :func:`isogenous_j_invariants`. The result can be fed back in.

    EXAMPLES::

        sage: from sage_legendre import j_of_multiple, lambda_of_multiple
        sage: lam = lambda_of_multiple(2, sqrt(-2), 3 - 2*sqrt(2))
        sage: j_of_multiple(2, 2*sqrt(-2), lam).n(digits=20)
        2.7299604184527854103e15
    """
    n = checked_level(n)
    return _at_period("lambda", n, [(n, 0, 0, 1)], tau, lam, None)[0]


def _cm_values(name: str, matrices: list[Matrix], form: Form) -> list[Element]:
    return [_cm_value(name, read_tau(_forms.act(m, form))) for m in matrices]


def _balls(
    function: Callable[[ComplexBall], ComplexBall],
    matrices: list[Matrix],
    tau: ComplexBall,
    precision: int,
) -> list[ComplexBall]:
    values = [ComplexBallField(precision)(function(_periods.moved(m, tau))) for m in matrices]
    if not all(value.real().is_finite() and value.imag().is_finite() for value in values):
        raise ValueError("the ball is too wide to bound the result; give more digits")
    return values


def _at_period(
    name: str, n: int, matrices: list[Matrix], tau: Any, lam: Any, j: Any
) -> list[Element]:
    """Return j or λ at Mτ for each matrix, having checked that λ or j belongs to τ."""
    function = _periods.j_at if name == "j" else ComplexBall.modular_lambda
    form, rough = _read_period(tau)
    if lam is None and j is None:
        if form is None:
            return _balls(function, matrices, rough.ball, rough.precision)
        return _cm_values(name, matrices, form)
    value = _inputs.read_curve(n, lam, j)
    if isinstance(value, Approximate):
        period = _periods.Period(_periods.lambda_over(value) if lam is None else value)
        period.move_near(rough.ball, name == "lambda")
        return _balls(function, matrices, period.at(0), value.precision)
    if not _inputs.is_algebraic(value):
        raise TypeError(f"a curve over {brief(value.parent())} has no period tau")
    if form is not None:
        _check_cm(algebraic(value), form, from_j=lam is None, same_lambda=name == "lambda")
        return _cm_values(name, matrices, form)
    value = _inputs.in_working_field(value)
    x = value.parent()["x"].gen()
    period = _periods.Period(
        all_roots(lambda_polynomial_over(x - value))[0] if lam is None else algebraic(value)
    )
    period.move_near(rough.ball, name == "lambda")
    exact = (
        _j_polynomial(n, value, lam is None) if name == "j" else specialised(in_lambda(n), value)
    )
    roots = all_roots(exact // exact.gcd(exact.derivative()))

    def root_at(m: Matrix) -> Element:
        enclosure = cache(lambda bits: function(_periods.moved(m, period.at(bits))))
        return narrow(roots, lambda root, bits: ball(root, bits).overlaps(enclosure(bits)))[0]

    return [root_at(m) for m in matrices]


def _read_period(tau: Any) -> tuple[Form | None, Approximate]:
    """Return the form of τ if it is an exact CM point, and an enclosure."""
    if not is_inexact(tau):
        try:
            form = read_tau(tau)
            return form, Approximate(_forms.tau_ball(form, 256), 53)
        except NotQuadratic:
            pass
    rough = _inputs.approximate(tau, "tau")
    if not rough.ball.imag() > 0:
        raise ValueError(f"tau must lie in the upper half plane, and {brief(tau)} does not")
    return None, rough


def _check_cm(value: Element, form: Form, from_j: bool, same_lambda: bool) -> None:
    name = "j" if from_j else "lambda"
    own = _cm_value(name, form)
    if value == own:
        return
    if not from_j and any(value == _cm_value(name, _forms.act(m, form)) for m in S3.values()):
        if same_lambda:
            raise ValueError(
                f"lambda is not lambda(tau) = {own}, but another member of its S3-orbit"
            )
        return
    raise ValueError(f"tau is no period of the curve with this {name}: {name}(tau) = {own}")
