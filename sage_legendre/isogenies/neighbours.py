r"""
The curves that are cyclically `n`-isogenous to a given one: `j(n\tau)` from `j(\tau)`.

An exact `\lambda` or `j` goes through the modular equation of Weber's `f`. An approximate one
goes through its period, in balls. Where the CM point is known, the values are again CM values.
"""

from __future__ import annotations

from .._modular.lambda_equation import checked_level
from .._runtime.long_calls import long_call
from .._runtime.sage_names import QQ, ZZ, Element, EllipticCurve_generic, Polynomial, matrix
from ..points import _periods
from ..points._forms import Matrix
from ..points._read_number import Number
from ..points._read_tau import Tau
from ._given_invariant import GivenInvariant, balls_at_images, cm_values_at_images, read_invariant


@long_call
def isogenous_j_polynomial(
    n: int, lam: Number | None = None, *, j: Number | None = None
) -> Polynomial:
    r"""
    Return the monic polynomial in `J` whose roots are the cyclically ``n``-isogenous `j`.

    INPUT:

    - ``n`` -- positive integer
    - ``lam``, ``j`` -- one of the two, in any exact field whose characteristic does not divide
      ``n``. An elliptic curve may stand in place of ``lam``. With neither, `\lambda` is the
      generator of `\QQ(\lambda)`.

    OUTPUT:

    A polynomial over the field of the given value. Its degree is the number of cyclic subgroups of
    order ``n``.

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

    .. SEEALSO::

        :func:`~sage_legendre.isogenous_j_invariants`,
        :func:`~sage_legendre.lambda_modular_polynomial`
    """
    n = checked_level(n)
    if lam is None and j is None:
        lam = QQ["lam"].gen()
    return _read_invariant_or_curve(n, lam, j).isogenous_polynomial(n)


@long_call
def isogenous_j_invariants(
    n: int, lam: Number | None = None, *, j: Number | None = None, tau: Tau | None = None
) -> list[Element] | dict[Element, Element]:
    r"""
    Return the `j`-invariants of the curves cyclically ``n``-isogenous to `E_\lambda`.

    INPUT:

    - ``n`` -- positive integer
    - ``lam``, ``j`` -- one of the two: rational, algebraic, real, complex, or in a finite field.
      An elliptic curve may stand in place of ``lam``. A number field without an embedding is
      taken with its first one.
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
        sage: isogenous_j_invariants(2, EllipticCurve([1, 0]))
        [1728, 287496, 287496]
        sage: isogenous_j_invariants(2, 0.5)[0].contains_exact(287496)
        True
        sage: for M, j in isogenous_j_invariants(2, j=1728, tau=I).items():
        ....:     print(M.list(), j)
        [2, 0, 0, 1] 287496
        [1, 0, 0, 2] 287496
        [1, 1, 0, 2] 1728

    .. SEEALSO::

        :func:`~sage_legendre.isogenous_j_polynomial`, :func:`~sage_legendre.j_of_multiple`,
        :func:`~sage_legendre.legendre_isogenies`, :func:`~sage_legendre.cyclic_isogenies`
    """
    n = checked_level(n)
    if tau is None:
        return _read_invariant_or_curve(n, lam, j).isogenous_invariants(n)
    matrices = _periods.cyclic_matrices(n)
    values = _values_at_images("j", n, matrices, tau, lam, j)
    keys = [matrix(ZZ, 2, list(entries), immutable=True) for entries in matrices]
    return dict(zip(keys, values))


@long_call
def j_of_multiple(
    n: int, tau: Tau, lam: Number | None = None, *, j: Number | None = None
) -> Element:
    r"""
    Return `j(n\tau)`, given `\tau` and the value of `\lambda` or `j` there.

    Any of the six `\lambda` of the curve will do. A value that does not belong to ``tau`` gets a
    ``ValueError``.

    INPUT:

    - ``n`` -- positive integer
    - ``tau`` -- a CM point, or an approximation to a period of the curve
    - ``lam``, ``j`` -- (optional) one of the two, as for :func:`isogenous_j_invariants`

    OUTPUT:

    An element of ``QQbar`` if the given value is exact, or if a CM point is given alone. Otherwise
    a complex ball.

    EXAMPLES::

        sage: from sage_legendre import j_of_multiple
        sage: j_of_multiple(2, sqrt(-2), 3 + 2*sqrt(2)).minpoly()
        x^2 - 52250000*x + 12167000000

    Without complex multiplication, a rough `\tau` picks the exact root::

        sage: j_of_multiple(2, 1.17*I, 1/3)
        7301384/3

    .. SEEALSO::

        :func:`~sage_legendre.lambda_of_multiple`, :func:`~sage_legendre.isogenous_j_invariants`
    """
    n = checked_level(n)
    return _values_at_images("j", n, [(n, 0, 0, 1)], tau, lam, j)[0]


@long_call
def lambda_of_multiple(n: int, tau: Tau, lam: Number | None = None) -> Element:
    r"""
    Return `\lambda(n\tau)`, given `\tau` and `\lambda(\tau)` itself.

    The result can be passed back in as ``lam``, with `n\tau` as ``tau``.

    INPUT:

    - ``n`` -- positive integer
    - ``tau`` -- a CM point, or an approximation to a period of the curve
    - ``lam`` -- (optional) the value `\lambda(\tau)`: algebraic, real or complex

    OUTPUT:

    An element of ``QQbar`` if the given value is exact, or if a CM point is given alone. Otherwise
    a complex ball.

    EXAMPLES::

        sage: from sage_legendre import j_of_multiple, lambda_of_multiple
        sage: lam = lambda_of_multiple(2, sqrt(-2), 3 - 2*sqrt(2))
        sage: j_of_multiple(2, 2*sqrt(-2), lam).n(digits=20)
        2.7299604184527854103e15

    .. SEEALSO::

        :func:`~sage_legendre.j_of_multiple`, :func:`~sage_legendre.lambda_modular_polynomial`
    """
    n = checked_level(n)
    return _values_at_images("lambda", n, [(n, 0, 0, 1)], tau, lam, None)[0]


def _values_at_images(
    name: str, n: int, matrices: list[Matrix], tau: Tau, lam: Number, j: Number
) -> list[Element]:
    """
    Return j(Mτ) or λ(Mτ), as ``name`` says, for each of the ``matrices`` M of determinant n.

    The arguments ``tau``, ``lam`` and ``j`` are the user's. If one of the last two is given, it is
    checked to belong to τ.
    """
    period = _periods.read_period(tau)
    if lam is None and j is None:
        if period.form is None:
            return balls_at_images(name, matrices, [period.ball], period.precision)
        return cm_values_at_images(name, matrices, period.form)
    given = _read_invariant_or_curve(n, lam, j) if name == "j" else read_invariant(n, lam, j)
    return given.values_at_images(name, n, matrices, period)


def _read_invariant_or_curve(
    n: int, lam: Number | EllipticCurve_generic | None, j: Number | None
) -> GivenInvariant:
    """Return the user's λ or j for degree n. A curve in place of ``lam`` stands for its j."""
    if lam is not None and hasattr(lam, "j_invariant") and j is None:
        return read_invariant(n, None, lam.j_invariant())
    return read_invariant(n, lam, j)
