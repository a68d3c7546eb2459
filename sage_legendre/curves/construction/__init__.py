"""
The CM method: from a discriminant, a field and a number of points to a curve over a finite field.

By Deuring's theorem, the `j`-invariants of the curves whose endomorphism ring has a given
discriminant are the roots of its class polynomial. The number of points selects one of the twists.
"""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from functools import partial

from ..._runtime.executors import pause_garbage_collector
from ..._runtime.long_calls import iterate_within, long_call, long_call_block
from ..._runtime.sage_names import Element, Integer, Parent
from ..models._curve import Curve
from ._group_orders import NoCurve
from ._request import Request, search_results


@contextmanager
def _step_of_iterator(label: str, executor: Executor | None) -> Iterator[None]:
    """Treat a block that computes one item as a long call, which may use the ``executor``."""
    with long_call_block(label), pause_garbage_collector(executor is not None):
        yield


@long_call
def cm_curve(
    discriminant: int | None = None,
    field: Parent | int | None = None,
    order: int | None = None,
    form: str = "weierstrass",
    a: Element | int | None = None,
    algorithm: str | None = None,
    executor: Executor | None = None,
    small: bool = False,
) -> Curve:
    r"""
    Return a curve over a finite field whose ring of endomorphisms has exactly this discriminant.

    Where the characteristic does not split, the curve is supersingular, and its ring over the
    algebraic closure contains that order. The same call always gives the same curve, which knows
    its number of points. If there is none, a ``ValueError`` says why.

    INPUT:

    - ``discriminant`` -- a negative integer that is 0 or 1 modulo 4; by default that of the maximal
      order which ``field`` and ``order`` give
    - ``field`` -- a finite field of characteristic above 3, or its size; by default, the least
      prime field that has a curve with ``order`` points
    - ``order`` -- (optional) the number of points; by default a prime if one occurs, else the least
    - ``form`` -- ``"weierstrass"``, ``"legendre"``, ``"montgomery"`` or ``"edwards"``. An Edwards
      curve is twisted only if it has no point of order 4.
    - ``a`` -- (optional) the coefficient of `x` in the short Weierstrass form, or of `x^2` in the
      Edwards form
    - ``algorithm`` -- ``"polynomial"``, ``"descent"``, which reaches further, or ``"fastest"``.
      They may give different curves. ``"fastest"`` takes the quickest proven route, and its curve
      may differ between releases. The default gives the curve of ``"polynomial"`` if a discriminant
      is given that is within the limit ``discriminant``, and ``a`` is not given. Otherwise it is
      ``"descent"``.
    - ``executor`` -- (optional) a ``concurrent.futures`` executor for the independent tasks. The
      curve does not depend on it.
    - ``small`` -- (default: ``False``) whether to return the model of the same curve that has the
      smallest conventional coefficients, by the rule in :doc:`/construction`

    OUTPUT:

    An elliptic curve of Sage's for the forms ``"weierstrass"`` and ``"legendre"``, and otherwise a
    :class:`~sage_legendre.curves.models._curve.CurveModel`.

    ALGORITHM:

    The CM method, as stated in [ES2010]_, with one root of the polynomial of Weber's invariant.
    The descent finds a root from one small polynomial for each step of a tower of class fields. It
    needs a prime field in which the discriminant splits, and otherwise falls back on
    ``"polynomial"``.

    EXAMPLES::

        sage: from sage_legendre import cm_curve
        sage: E = cm_curve(-19, GF(101)); E.order(), E.j_invariant() == -96^3
        (92, True)
        sage: cm_curve(-3, order=10639).base_ring()
        Finite Field of size 10477
        sage: cm_curve(field=GF(10639), order=10477).j_invariant()
        0
        sage: cm_curve(-23, GF(59), a=-3).a4()
        56
        sage: cm_curve(-4, GF(419^2, "i", modulus=[1, 0, 1]), 420^2, small=True).a_invariants()
        (0, 0, 0, 1, 0)
        sage: cm_curve(-23, GF(13))
        Traceback (most recent call last):
        ...
        ValueError: no curve over this field has the discriminant -23; its extension of degree 3
        has one

    .. SEEALSO::

        :func:`~sage_legendre.cm_curves` for all such curves, :func:`~sage_legendre.cm_search` to
        find a discriminant, and :func:`~sage_legendre.glv_parameters`.
    """
    request = Request(discriminant, field, order, form, a, algorithm, executor, small)
    with pause_garbage_collector(executor is not None):
        return request.first().curve


@long_call
def cm_curves(
    discriminant: int | None = None,
    field: Parent | int | None = None,
    order: int | None = None,
    form: str = "weierstrass",
    a: Element | int | None = None,
    algorithm: str | None = None,
    executor: Executor | None = None,
    small: bool = False,
) -> Iterator[Curve]:
    r"""
    Yield every curve that :func:`cm_curve` could return, once up to isomorphism over the field.

    Each is computed on request, and the first is that of :func:`cm_curve`. Where that function says
    why there is no curve, this one yields nothing.

    INPUT:

    - ``discriminant``, ``field``, ``order``, ``form``, ``a``, ``algorithm``, ``executor``,
      ``small`` -- as for :func:`cm_curve`

    OUTPUT: an iterator over curves, of the type that :func:`cm_curve` returns

    EXAMPLES::

        sage: from sage_legendre import cm_curves
        sage: sorted(E.j_invariant() for E in cm_curves(-23, GF(59), 48))
        [20, 42, 44]

    .. SEEALSO:: :func:`~sage_legendre.cm_curve`, :func:`~sage_legendre.cm_search`
    """
    request = Request(discriminant, field, order, form, a, algorithm, executor, small)

    def curves() -> Iterator[Curve]:
        """Yield the curves of the request, or nothing if there is none."""
        with suppress(NoCurve):
            for result in request.curves():
                yield result.curve

    return iterate_within(curves(), partial(_step_of_iterator, "cm_curves", executor))


@long_call
def cm_search(
    field: Parent | int | None = None,
    order: int | None = None,
    cofactor: int = 1,
    bound: int = 10**7,
    executor: Executor | None = None,
) -> Iterator[tuple[Integer, Integer, Integer]]:
    r"""
    Yield ``(discriminant, p, order)`` for curves over prime fields, by growing discriminant.

    INPUT:

    - ``field`` -- a prime field, or its size. Each order is then ``cofactor`` times a prime.
    - ``order`` -- the number of points. Each ``p`` is then prime.
    - ``cofactor`` -- (default: 1) with an ``order``, it must divide that
    - ``bound`` -- the largest absolute value of a discriminant. All of them are fundamental.
    - ``executor`` -- (optional) a ``concurrent.futures`` executor, which gets one task for each
      range of discriminants. The triples and their order do not depend on it.

    OUTPUT:

    An iterator over triples of integers, each of which gives the first three arguments of
    :func:`cm_curve`. Primes are tested with Baillie-PSW.

    ALGORITHM:

    Frobenius has the norm `p`, and Frobenius minus 1 has the norm ``order``. Genus theory excludes
    most discriminants, and Cornacchia's algorithm solves the norm equation for the others.

    EXAMPLES::

        sage: from sage_legendre import cm_search
        sage: [D for D, p, order in cm_search(GF(2^255 - 19), bound=10^5)]
        [-15203, -91515]
        sage: next(cm_search(order=10639))
        (-3, 10477, 10639)

    .. SEEALSO:: :func:`~sage_legendre.cm_curve`, :func:`~sage_legendre.cm_curves`
    """
    results = search_results(field, order, cofactor, bound, executor)
    return iterate_within(results, partial(_step_of_iterator, "cm_search", executor))
