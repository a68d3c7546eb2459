"""Solutions modulo a prime."""

import pytest
from sage_session import GF, ZZ, kronecker, pari

import sage_legendre as sl


@pytest.mark.slow
@pytest.mark.parametrize("D", [1, 2, 3, 4, 7, 8])
def test_a_reduction_is_that_of_the_exact_map(D):
    F = GF(1009**2, "g")
    for s in sl.legendre_solutions(D)[:: 1 + D // 3]:
        lam, h = s.curve().a4(), s.x_rational_map()
        roots = F["x"](lam.parent().polynomial().list()).roots(multiplicities=False)
        if not roots:
            with pytest.raises(ValueError, match="too small"):
                s.reduction(F)
            continue

        def reduced(f, a):
            return F["x"]([F["x"](c.list())(a) for c in f])

        images = [
            (F["x"](lam.list())(a), reduced(h.numerator(), a) / reduced(h.denominator(), a))
            for a in roots
        ]
        phi = s.reduction(F)
        assert (phi.degree(), phi.trace()) == (D, s.trace())
        assert (phi.domain().a4(), phi.x_rational_map()) in images


def test_a_large_degree():
    s = next(s for s in sl.legendre_solutions(2001, 2) if s.trace() == 2)
    p = next(p for w in range(2**40, 2**41) if (p := ZZ(w * w + 4 * 2000)).is_prime())
    phi = s.reduction(GF(p))
    h, lam = phi.x_rational_map(), phi.domain().a4()
    assert h.numerator().degree() == 2001 and (h(0), h(1), h(lam)) == (0, lam, 1)


def test_small_fields_and_bad_reduction():
    s = sl.legendre_solutions(3, system=2)[2]
    with pytest.raises(ValueError, match="characteristic 2"):
        s.reduction(GF(4))
    with pytest.raises(ValueError, match="bad reduction"):
        s.reduction(GF(9))
    with pytest.raises(ValueError, match="extension of degree 2"):
        s.reduction(GF(5))
    assert s.reduction(GF(25)).degree() == 3


@pytest.mark.slow
@pytest.mark.parametrize("D, p", [(7, 5), (7, 11), (9, 5), (9, 7), (10, 7), (13, 5)])
def test_a_supersingular_reduction_belongs_to_its_own_row(D, p):
    """With 3 in the conductor, compare with the exact map modulo each prime above p."""
    F, tested = GF(p**2, "a"), 0
    for s in sl.legendre_solutions(D):
        if s.conductor() % 3 or s.trace() < 0 or kronecker(s.discriminant(), p) > 0:
            continue
        lam, h = s.curve().a4(), s.x_rational_map()
        field = pari([pari(lam.parent().polynomial().list()).Polrev("y"), [p]]).nfinit()
        images = []
        for prime in field.idealprimedec(p):
            modulo = field.nfmodprinit(prime)
            residues = [
                [field.nfmodpr(pari(c.list()).Polrev("y"), modulo) for c in f]
                for f in ([lam], h.numerator(), h.denominator())
            ]
            modulus = F["x"]([ZZ(c) for c in residues[0][0].getattr("mod").Vecrev()])
            for a in modulus.roots(multiplicities=False):
                value, top, bottom = (
                    F["x"]([F["x"]([ZZ(c) for c in z.getattr("pol").Vecrev()])(a) for z in f])
                    for f in residues
                )
                images.append((value[0], top / bottom))
        phi, tested = s.reduction(F), tested + 1
        assert (phi.domain().a4(), phi.x_rational_map()) in images
    assert tested
