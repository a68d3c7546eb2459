"""
Formulas in which each product of Siegel functions is split into its factors.

The rules for the sign of r, for its shifts and for complex conjugation then cancel equal factors.
That needs no conjugate, so it serves at any level.
"""

from __future__ import annotations

from math import gcd

from ..._runtime.sage_names import QQ, Algebraic
from ..galois._siegel import SiegelProduct, SiegelValue
from ._description import Description
from ._formula import Parts, Sum, constant
from ._from_qqbar import Reader


class _SplitParts(Parts):
    def value(self, description: Description) -> Sum:
        _, atom = description.function.key(description.form)
        if not isinstance(atom, SiegelValue):
            return super().value(description)
        whole, form = atom
        angle, product = QQ((whole.turn, whole.order)), constant(1)
        for u, v, e in whole.terms:
            common = gcd(u, v, whole.n)
            in_lowest_terms = SiegelProduct(whole.n // common, ((u // common, v // common, 1),))
            _, standard = in_lowest_terms.state(form)
            assert isinstance(standard, SiegelValue)
            factor = standard.function
            angle += e * QQ((factor.turn, factor.order))
            without_turn = super().value(Description(factor.name(), form))
            product = self.product(product, self.power(without_turn, e))
        return self.product(product, self.unity(angle - angle.floor()))


def count_siegel_values(parts: Parts, x: Sum) -> int:
    states = (parts[index].state() for index in parts.used_by(x))
    return sum(isinstance(state[1], SiegelValue) for state in states if state)


def in_siegel_factors(number: Algebraic) -> tuple[Parts, Sum]:
    """Return the parts, and the number as a sum in them."""
    reader = Reader(_SplitParts())
    return reader.parts, reader.read(number)
