"""PARI 2.17 loses factors of long polynomials over some fields, and the package must not."""

import pytest
from sage_session import GF, prod

from sage_legendre._algebra.fields import PariField, monic_factors, roots_in_field

FIELD = GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1])
x = FIELD["x"].gen()


def test_all_roots_of_a_long_even_polynomial():
    roots = [FIELD.random_element() for _ in range(70)]
    non_square = next(c for c in (FIELD.gen() + k for k in range(99)) if not c.is_square())
    polynomial = prod((x**2 - root**2) * (x**2 - non_square * root**2) for root in roots)
    assert sorted(roots_in_field(polynomial)) == sorted(roots + [-root for root in roots])


@pytest.mark.parametrize("wrong", [x**24 - 1, x - 1], ids=["reducible", "incomplete"])
def test_a_wrong_factorisation_is_refused(wrong, monkeypatch):
    assert len(monic_factors(x**24 - 1)) == 24

    class WrongAnswer:
        def factor(self):
            return [[PariField(FIELD).one], [1]]

    monkeypatch.setattr(PariField, "polynomial", lambda *_: WrongAnswer())
    monkeypatch.setattr(PariField, "coefficients", lambda *_: wrong.list())
    with pytest.raises(ArithmeticError, match="failed its check"):
        monic_factors(x**24 - 1)
