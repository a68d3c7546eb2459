"""
Formulas in which each product of Siegel functions is split into its factors g_r.

The rules for the sign of r, for its shifts and for complex conjugation then cancel equal factors.
That needs no conjugate, so it works at any level.
"""

from __future__ import annotations

from math import gcd

from ..._runtime.sage_names import QQ, Algebraic
from ..galois._siegel import SiegelProduct, SiegelValue
from ._descriptor import CMDescriptor
from ._formula import Formula, Subexpressions, Sum, constant
from ._from_qqbar import FormulaReader


class _SiegelFactors(Subexpressions):
    """A list of subexpressions in which each Siegel value is that of a single Siegel function."""

    def cm_value(self, descriptor: CMDescriptor) -> Sum:
        """Return a CM value as a sum: for a Siegel product, a root of unity times its factors."""
        _, generator = descriptor.function.key(descriptor.form)
        if not isinstance(generator, SiegelValue):
            return super().cm_value(descriptor)
        whole, form = generator
        angle = QQ((whole.root_exponent, whole.order))
        product = constant(1)
        for u, v, exponent in whole.terms:
            common = gcd(u, v, whole.n)
            in_lowest_terms = SiegelProduct(whole.n // common, ((u // common, v // common, 1),))
            _, standard = in_lowest_terms.twisted_generator(form)
            assert isinstance(standard, SiegelValue)
            factor = standard.function
            # The name of a factor leaves out its root of unity, which is collected in the angle.
            angle += exponent * QQ((factor.root_exponent, factor.order))
            value = super().cm_value(CMDescriptor(factor.name(), form))
            product = self.product(product, self.power(value, exponent))
        return self.product(product, self.root_of_unity(angle - angle.floor()))


def count_siegel_values(formula: Formula) -> int:
    """Return the number of distinct values of Siegel products that ``formula`` uses."""
    twisted = (each.twisted_generator for each in formula.cm_generators().values())
    return sum(1 for _, generator in twisted if isinstance(generator, SiegelValue))


def formula_in_siegel_factors(number: Algebraic) -> Formula:
    """Return ``number`` as a formula, with each Siegel product split into its factors."""
    return FormulaReader(_SiegelFactors()).formula(number)
