"""
The modular functions whose CM values the package returns.

Most are monomials in Weber's functions. A *faithful* one generates the function field of a modular
curve of genus 0, so that two of its values are equal only if their twisted generators are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import NamedTuple, cast

from ..._algebra.balls import times_root_of_unity
from ..._runtime.sage_names import QQ, ComplexBall
from ...points import _forms
from ...points._forms import Form, field_discriminant
from ._eta_quotients import EtaProduct, FactorTriples
from ._group import Images
from ._reciprocity import LEVEL, Monomial, TwistedGenerator, complex_conjugate, reduced_monomial
from ._siegel import ROGERS_RAMANUJAN, SiegelProduct


class ModularFunction(NamedTuple):
    """A modular function, with the rule that gives its CM values as twisted generators."""

    name: str  # stored values carry this name
    rule: Callable[[Form], TwistedGenerator]  # gives the value at a primitive quadratic form
    faithful: bool = True
    conjugate: str = ""  # the name of the function with the conjugate q-series, if that is another
    call: str = ""  # the public call for a function of higher level, with {} for τ

    def key(self, form: Form) -> TwistedGenerator:
        """Return the value at the point of ``form`` as a twisted generator, which is hashable."""
        return self.rule(_forms.primitive(form))

    def distinct(self, forms: Iterable[Form]) -> list[Form]:
        """Return, for each value of this function at the quadratic ``forms``, the first of them."""
        first_form: dict[TwistedGenerator, Form] = {}
        for form in forms:
            first_form.setdefault(self.key(form), form)
        return list(first_form.values())

    def is_real(self, form: Form) -> bool:
        """Tell whether complex conjugation fixes the twisted generator of the value at ``form``."""
        value = self.key(form)
        return value == complex_conjugate(value)

    def point_of(self, twisted: TwistedGenerator) -> tuple[int, Form]:
        """
        Return the least k ≥ 0, and the quadratic form of a τ, such that ``twisted`` is ζ₄₈ᵏ·f(τ).

        This function f must be a monomial, and ``twisted`` a conjugate of one of its values.
        """
        twist, generator = twisted
        starts = _forms.s3_orbit(cast(Monomial, generator).form)
        candidates = (_forms.act((1, n, 0, 1), start) for n in range(LEVEL) for start in starts)
        matches = []
        for form in candidates:
            twist_at_form, generator_at_form = self.key(form)
            if generator_at_form == generator:
                if twist_at_form == twist:
                    return 0, form
                matches.append(((twist - twist_at_form) % LEVEL, form))
        return min(matches, key=lambda match: match[0])

    def at(self, form: Form, precision: int) -> ComplexBall:
        """Return a ball around the value at the point of ``form``, with ``precision`` bits."""
        twist, generator = self.key(form)
        return times_root_of_unity(generator.ball(precision), twist, LEVEL)

    def images(self, form: Form) -> Images:
        """Return the orbit of the value at the point of ``form`` under the Galois group of Q."""
        return Images(field_discriminant(form), [self.key(form)])


def _monomial_function(
    name: str, f: int = 0, f1: int = 0, f2: int = 0, psi: int = 0, j: int = 0, faithful: bool = True
) -> ModularFunction:
    """Return the function called ``name``: the monomial with these exponents of f, f₁, f₂, ψ, j."""
    rule = partial(reduced_monomial, exponents=(f, f1, f2, psi, j))
    return ModularFunction(name, rule, faithful)


J = _monomial_function("j", j=1)
LAMBDA = _monomial_function("lambda", f=-8, f2=8)
MODULUS = _monomial_function("modulus", f=-4, f2=4)
WEBER = {
    "f": _monomial_function("f", f=1),
    "f1": _monomial_function("f1", f1=1),
    "f2": _monomial_function("f2", f2=1),
}
PSI = _monomial_function("psi", psi=1, faithful=False)
_CONTINUED_FRACTION = ModularFunction(
    "rogers-ramanujan", ROGERS_RAMANUJAN.twisted_generator, call="rogers_ramanujan({})"
)
_FUNCTIONS_BY_NAME = {
    function.name: function
    for function in (J, LAMBDA, MODULUS, PSI, _CONTINUED_FRACTION, *WEBER.values())
}


def name_of_quotient(terms: FactorTriples) -> str:
    """Return the stored name ``eta r,s,e …`` of ∏ η(rτ/s)^e, for the ``terms`` (r, s, e)."""
    words = [f"{r},{s},{e}" for r, s, e in terms]
    return " ".join(["eta", *words])


def _parse_triples(words: list[str]) -> FactorTriples:
    """Return the triples of integers that ``words`` such as ``"1,2,-3"`` stand for."""
    return cast(FactorTriples, tuple(tuple(map(int, word.split(","))) for word in words))


@lru_cache(256)
def function_named(name: str) -> ModularFunction:
    """Return the modular function whose stored values carry this ``name``."""
    if name in _FUNCTIONS_BY_NAME:
        return _FUNCTIONS_BY_NAME[name]
    words = name.split()[1:]
    if name.startswith("siegel"):
        product = SiegelProduct(int(words[0]), _parse_triples(words[1:]))
        conjugate = product.conjugate().name()
        return ModularFunction(
            name,
            product.twisted_generator,
            faithful=False,
            conjugate=conjugate,
            call=product.call(),
        )
    terms = _parse_triples(words)
    entries = ", ".join(f"{QQ((r, s))}: {e}" for r, s, e in terms)
    rule = EtaProduct(terms).twisted_generator
    return ModularFunction(name, rule, faithful=False, call="eta_quotient({}, {{" + entries + "}})")
