"""
Identities that follow from multiplying out, such as (a + b)·c = ac + bc, or f(λ) = 0.

The parts of a formula become variables, and each is then reduced by the one equation that defines
it. This takes no conjugate, so it serves for any number of fields.
"""

from __future__ import annotations

from ..._runtime.sage_names import QQ, MPolynomial, PolynomialRing, pari
from ...points._forms import field_of
from ..galois._group import Images
from ._formula import Part, Parts, Sum

_MOST_TERMS, _FEW_TERMS = 10**5, 500  # in one product

_Quotient = tuple[MPolynomial, MPolynomial]


class _TooLarge(Exception):
    pass


class _Expansion:
    """Each part of a formula as a quotient of polynomials, which must not grow too long."""

    def __init__(self, parts: Parts, x: Sum, most_terms: int) -> None:
        used = parts.used_by(x)
        free = [index for index in used if parts[index].kind != "sum"]
        ring = PolynomialRing(QQ, max(len(free), 1), "v")
        self.one, self.variables = ring.one(), dict(zip(free, ring.gens()))
        self._most_terms = most_terms
        self._known: dict[int, _Quotient] = {}
        for index in used:
            if index in self.variables:
                self._known[index] = self.variables[index], self.one
            else:
                self._known[index] = self.fraction(parts[index].argument)

    def times(self, f: MPolynomial, g: MPolynomial) -> MPolynomial:
        terms = f.number_of_terms() * g.number_of_terms()
        if terms > self._most_terms or f.degree() + g.degree() > 2**14:
            raise _TooLarge
        return f * g

    def power(self, f: MPolynomial, n: int) -> MPolynomial:
        if n < 2:
            return f**n
        half = self.power(f, n // 2)
        return self.times(self.times(half, half), f ** (n % 2))

    def fraction(self, x: Sum) -> _Quotient:
        top, bottom = 0 * self.one, self.one
        for product, c in x:
            u, v = c * self.one, self.one
            for index, e in product:
                above, below = self._known[index][:: 1 if e > 0 else -1]
                u = self.times(u, self.power(above, abs(e)))
                v = self.times(v, self.power(below, abs(e)))
            if v == bottom:
                top += u
            else:
                top = self.times(top, v) + self.times(u, bottom)
                bottom = self.times(bottom, v)
        return top, bottom


def _equation(part: Part, degree: int, expansion: _Expansion) -> list[MPolynomial]:
    """Return the coefficients of a part's equation, unless its degree is known to pass this one."""
    one = expansion.one
    if part.kind == "root":
        top, bottom = expansion.fraction(part.argument)
        return [-top, *[0 * one] * (part.data - 1), bottom]
    if part.kind == "value":
        point = part.data
        if degree < len(Images(field_of(point.form), [point.function.key(point.form)]).states):
            return []
        return [c * one for c in point.polynomial()]
    if part.kind == "unity":
        if degree < pari.eulerphi(part.data):
            return []
        return [QQ(c) * one for c in pari.polcyclo(part.data).Vecrev()]
    return [c * one for c in ([-part.data, 0, 1] if part.kind == "surd" else part.data)]


def expands_to_zero(parts: Parts, x: Sum, briefly: bool = False) -> bool:
    """
    Return ``True`` if this proves the sum to be zero. ``False`` says nothing.

    With ``briefly``, it gives up sooner, and does without the equations of the CM values.
    """
    try:
        expansion = _Expansion(parts, x, _FEW_TERMS if briefly else _MOST_TERMS)
        top, _ = expansion.fraction(x)
        for index, v in reversed(expansion.variables.items()):
            if top.degree(v) < 2 or (briefly and parts[index].kind == "value"):
                continue
            equation = _equation(parts[index], top.degree(v), expansion)
            whole, n = sum(c * v**i for i, c in enumerate(equation)), len(equation) - 1
            while equation and (d := top.degree(v)) >= n:  # the leading coefficient is not zero
                multiple = expansion.times(top.coefficient({v: d}) * v ** (d - n), whole)
                if equation[-1].is_constant():
                    top -= multiple / QQ(equation[-1])
                else:
                    top = expansion.times(top, equation[-1]) - multiple
    except _TooLarge:
        return False
    return not top
