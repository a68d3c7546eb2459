"""
The exact tests whether a closed form is zero, and whether it is algebraic.

Fix one value Ω of η in each quadratic field. Every other value is Ω times a CM value, so a closed
form is a quotient of sums of terms a·π^q·Ω^w with algebraic a (see ``_quotients``). As π and Ω are
algebraically independent (Chudnovsky), such a sum is zero if and only if each a is. A root of a sum
of unlike terms is one more variable, which its equation eliminates.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from ..._algebra.balls import narrow, times_root_of_unity
from ..._runtime.sage_names import QQ, Algebraic, ComplexBall, ComplexBallField
from ...points import _forms
from ...points._forms import field_discriminant
from ..arithmetic._formal_conjugates import FormalConjugates, LeftToSage
from ..arithmetic._formula import Formula, NthRoot, Sum, constant, scale_sum, subexpression_sum
from ..arithmetic._from_qqbar import FormulaReader, in_postorder
from ..arithmetic._identities import vanishes_by_expansion
from ..radicals._terms import HALF
from . import _tree
from ._errors import NotKnownToBeAlgebraic, UndecidedClosedForm
from ._form_values import ModularFormValue, eta_ratio
from ._gamma_identities import without_gamma
from ._quotients import (
    ONE_TERM,
    RootEquation,
    TermField,
    TermQuotient,
    TermSum,
    VariablePowers,
    add_terms,
    monomial_ball,
    scale_quotient,
    single_term,
    variable_power,
)
from ._tree import PI, GammaNode, Node

_MOST_BITS = 4 * 10**6  # of the ball that proves a coefficient to be zero
_LARGEST_INDEX = 10**4  # of a root

# The precisions of the balls that are tried before a proof, or before giving up.
_QUICK_BITS = 256
_COEFFICIENT_BITS = 2048
_LAST_BITS = 4096

_Request = tuple[Node, bool]  # a tree, and whether its complex conjugate is wanted


class _BaseValue(NamedTuple):
    """The variable Ω = ``sign``·η(τ₀) of one field, where τ₀ is the point of ``form``."""

    omega: Node
    form: _forms.Form
    sign: int


def _requests_for_inputs(x: Node, conjugate: bool) -> list[_Request]:
    """List the trees and conjugates from which x, or its ``conjugate``, is expanded."""
    if isinstance(x, (_tree.RealPartNode, _tree.AbsoluteValueNode)):
        requests = [(x.inputs[0], False), (x.inputs[0], True)]
    elif isinstance(x, _tree.ConjugateNode):
        requests = [(x.inputs[0], not conjugate)]
    else:
        requests = [(operand, conjugate) for operand in x.inputs]
    return [(operand, wanted and not operand.is_real) for operand, wanted in requests]


class TreeExpansion:
    """The expansions of the trees of one question, and the tests that decide it."""

    def __init__(self) -> None:
        self._reader = FormulaReader()
        self._subexpressions = self._reader.subexpressions
        self._quotients = TermField(self._subexpressions)
        self._base_values: dict[int, _BaseValue] = {}  # by the discriminant of the field
        self._expansions: dict[_Request, TermQuotient] = {}

    # From a tree to a quotient.

    def expand(self, x: Node) -> TermQuotient:
        """Return x as a quotient of sums of terms. Conjugation is passed down to the leaves."""
        shared: dict[_Request, _Request] = {}

        def inputs_of(request: _Request) -> list[_Request]:
            """List what a ``request`` needs. Equal pairs are one object, as the walk requires."""
            return [shared.setdefault(each, each) for each in _requests_for_inputs(*request)]

        for request in in_postorder((x, False), inputs_of, self._expansions.__contains__):
            inputs = [self._expansions[each] for each in inputs_of(request)]
            self._expansions[request] = self._expand_node(*request, inputs)
        return self._expansions[x, False]

    def _expand_node(self, x: Node, conjugate: bool, inputs: list[TermQuotient]) -> TermQuotient:
        """Return the expansion of x, or of its ``conjugate``, from those of its ``inputs``."""
        quotients = self._quotients
        match x:
            case _tree.RationalNode(value):
                return single_term(constant(value))
            case _tree.RootOfUnityNode(angle):
                fraction_of_circle = -angle / 2 if conjugate else angle / 2
                return single_term(self._subexpressions.root_of_unity(fraction_of_circle))
            case _tree.PiNode() | GammaNode():
                return variable_power(x)
            case _tree.AlgebraicNode(number):
                return single_term(self._reader.read(number, conjugate))
            case _tree.ModularNode(modular_value):
                if conjugate:
                    modular_value = modular_value._replace(
                        form=_forms.conjugate_form(modular_value.form)
                    )
                return self._expand_modular_value(modular_value)
            case _tree.AdditionNode():
                return reduce(quotients.add, inputs)
            case _tree.MultiplicationNode():
                return reduce(quotients.multiply, inputs)
            case _tree.PowerNode(exponent):
                index = int(exponent.denominator())
                root_tree = _tree.power(x.inputs[0], QQ((1, index)))
                if conjugate:
                    root_tree = _tree.conjugate(root_tree)
                root = self._expand_root(inputs[0], index, root_tree)
                return quotients.power(root, int(exponent.numerator()))
            case _tree.RealPartNode():  # the inputs are z and its conjugate
                return scale_quotient(quotients.add(*inputs), HALF)
            case _tree.AbsoluteValueNode():
                return self._expand_root(quotients.multiply(*inputs), 2, x)
            case _:  # a ConjugateNode, whose input was expanded as its conjugate
                return inputs[0]

    def _base_value(self, form: _forms.Form) -> _BaseValue:
        """Return Ω for the field of a quadratic form. The first point of each field defines it."""
        disc = field_discriminant(form)
        if disc not in self._base_values:
            eta = _tree.modular(ModularFormValue("eta", 0, form))
            # Ω lies in the right half-plane, where its principal powers are continuous.
            sign = -1 if eta.ball(64).real().mid() < 0 else 1
            omega = _tree.product(_tree.rational(sign), eta)
            self._base_values[disc] = _BaseValue(omega, form, sign)
        return self._base_values[disc]

    def _expand_modular_value(self, value: ModularFormValue) -> TermQuotient:
        """Return the ``value`` of a modular form as one term in Ω and π, or for E₂ as two."""
        subexpressions = self._subexpressions
        base = self._base_value(value.form)
        eta_over_omega = scale_sum(eta_ratio(subexpressions, value.form, base.form), base.sign)
        eta_factor = subexpressions.power(eta_over_omega, value.eta_exponent)
        coefficient = subexpressions.product(value.algebraic_factor(subexpressions), eta_factor)
        term = single_term(coefficient, (base.omega, value.eta_exponent), (PI, value.pi_exponent))
        if not value.is_e2:
            return term

        # Add 3/(π·y), where y = Im τ = √|Δ|/2a.
        square = QQ((36 * value.form[0] ** 2, -_forms.discriminant(value.form)))
        three_over_y = self.expand(_tree.power(_tree.rational(square), HALF))
        correction = self._quotients.multiply(three_over_y, variable_power(PI, -1))
        return self._quotients.add(term, correction)

    def _expand_root(self, radicand: TermQuotient, n: int, value: Node) -> TermQuotient:
        """
        Return the n-th root of ``radicand`` that equals the tree ``value``.

        The root of a single term without roots is a term again. Any other becomes a new variable.
        """
        if n == 1:
            return radicand
        if n > _LARGEST_INDEX:
            raise UndecidedClosedForm("the index of a root is too large")
        quotients = self._quotients
        top, bottom = (f if len(f) == 1 else self._without_zero_terms(f) for f in radicand)
        if len(top) > 1 or len(bottom) > 1 or quotients.last_root([*top, *bottom]) is not None:
            quotients.roots.setdefault(value, RootEquation(n, radicand))
            return variable_power(value)

        term = quotients.multiply(TermQuotient(top), quotients.power(TermQuotient(bottom), -1))
        ((monomial, coefficient),) = term.numerator.items()
        root_of_monomial = frozenset((variable, exponent / n) for variable, exponent in monomial)
        root_of_coefficient = self._subexpressions.root_near(
            n, coefficient, lambda bits: value.ball(bits) / monomial_ball(root_of_monomial, bits)
        )
        return TermQuotient({root_of_monomial: root_of_coefficient})

    # The test for zero.

    def vanishes(self, f: TermSum) -> bool:
        """Tell whether the sum of terms f is zero, or raise ``UndecidedClosedForm``."""
        if not f:
            return True
        if not self._quotients.ball(f, _QUICK_BITS).contains_zero():
            return False
        root = self._quotients.last_root(f)
        if root is not None:
            return self._vanishes_at_root(f, root)

        if len(f) > 1:
            f = self._with_eta_for_gamma(f)
        if all(map(self._coefficient_vanishes, f.values())):
            return True
        if len(f) == 1 or self._are_independent(f):
            return False
        if not self._quotients.ball(f, _LAST_BITS).contains_zero():
            return False
        raise UndecidedClosedForm(
            "it holds transcendental numbers that are not known to be independent"
        )

    def _without_zero_terms(self, f: TermSum) -> TermSum:
        """Return f without the terms whose coefficients are zero."""
        return {monomial: c for monomial, c in f.items() if not self._coefficient_vanishes(c)}

    def _with_eta_for_gamma(self, f: TermSum) -> TermSum:
        """Return f with each term's values of Γ written in π and Ω, where that can be done."""
        result: TermSum = {}
        for monomial, coefficient in f.items():
            gammas = {x.argument: exponent for x, exponent in monomial if isinstance(x, GammaNode)}
            replacement = without_gamma(gammas, list(self._base_values)) if gammas else None
            if replacement is None:
                term = {monomial: coefficient}
            else:
                others = frozenset((x, e) for x, e in monomial if not isinstance(x, GammaNode))
                expansion = self.expand(replacement).numerator
                term = self._quotients.multiply_terms({others: coefficient}, expansion)
            result = add_terms(result, term)
        return result

    def _are_independent(self, monomials: Iterable[VariablePowers]) -> bool:
        """Tell whether the ``monomials`` hold only π and one Ω, as Chudnovsky's theorem needs."""
        others = self._quotients.transcendentals(monomials) - {PI}
        return len(others) < 2 and not any(isinstance(variable, GammaNode) for variable in others)

    def _gcd_with_equation(self, f: TermSum, root: Node) -> dict[int, TermQuotient]:
        """Return the gcd of f and Tⁿ − radicand, as polynomials in the variable T = ``root``."""
        n, radicand = self._quotients.roots[root]
        gcd = {n: TermQuotient(ONE_TERM), 0: scale_quotient(radicand, -1)}
        remainder = self._quotients.polynomial_in_root(f, root)
        while True:  # Euclid's algorithm
            divisor = {e: c for e, c in remainder.items() if not self.vanishes(c.numerator)}
            if not divisor:
                return gcd
            remainder = self._quotients.remainder(gcd, divisor)
            gcd = divisor

    def _vanishes_at_root(self, f: TermSum, root: Node) -> bool:
        """
        Tell whether f is zero, by eliminating the variable ``root``, an n-th root.

        The degree of the gcd of f and the root's equation counts the n-th roots at which f is zero.
        So balls can exclude all the others, and f vanishes if ``root`` itself is among those left.
        """
        n = self._quotients.roots[root].degree
        gcd = self._gcd_with_equation(f, root)
        zero_count = max(gcd)
        if zero_count == 0:
            return False

        def may_be_zero_of_gcd(k: int, bits: int) -> bool:
            """Tell whether balls allow that the gcd vanishes at exp(2πik/n) times the root."""
            z = times_root_of_unity(root.ball(bits), k, n)
            value = z.parent().zero()
            for exponent, coefficient in gcd.items():
                numerator = self._quotients.ball(coefficient.numerator, bits)
                denominator = self._quotients.ball(coefficient.denominator, bits)
                value += numerator / denominator * z**exponent
            return bool(value.contains_zero())

        return 0 in narrow(range(n), may_be_zero_of_gcd, zero_count)

    def _coefficient_vanishes(self, x: Sum) -> bool:
        """
        Tell whether the algebraic number x is zero, or raise ``UndecidedClosedForm``.

        Each n-th root in x multiplies the number of its formal conjugates. So the last root is
        eliminated first if x has at most two terms, or if the conjugates are too many.
        """
        subexpressions = self._subexpressions
        if not x:
            return True
        for bits in (_QUICK_BITS, _COEFFICIENT_BITS):
            if not subexpressions.ball(x, bits).contains_zero():
                return False
        if len(x) == 1:
            # A product is zero if and only if a factor is. A root is zero with its radicand.
            operands = [subexpressions[index].operand for index in self._tiny_factors(x)]
            if all(operands):
                return any(map(self._coefficient_vanishes, operands))

        formula = Formula(subexpressions, subexpressions.without_common_factor(x))
        if vanishes_by_expansion(formula):
            return True
        used = formula.used_subexpressions()
        root_indices = [index for index, each in used.items() if isinstance(each, NthRoot)]
        if not root_indices or len(formula.terms) > 2:
            try:
                return FormalConjugates(formula, most_bits=_MOST_BITS).is_zero()
            except LeftToSage:
                if not root_indices:
                    cause = "its algebraic part has too many conjugates"
                    raise UndecidedClosedForm(cause) from None
        return self.vanishes(self._with_root_as_variable(formula, root_indices[-1]).numerator)

    def _tiny_factors(self, x: Sum) -> list[int]:
        """List the indices of the factors that may be zero in x, a sum of only one term."""
        ((product, _),) = x
        indices = (index for index, exponent in product if exponent > 0)
        return [
            index
            for index in indices
            if self._subexpressions.ball(subexpression_sum(index), _QUICK_BITS).contains_zero()
        ]

    def _with_root_as_variable(self, formula: Formula, root_index: int) -> TermQuotient:
        """Return an algebraic number as a quotient in a new variable: its last n-th root."""
        quotients = self._quotients
        root = self._subexpressions[root_index]
        assert isinstance(root, NthRoot)
        variable = _tree.algebraic(root.number)
        quotients.roots[variable] = RootEquation(root.n, single_term(root.operand))
        dependent = {root_index: variable_power(variable)}  # the subexpressions that use the root

        def expand_sum(x: Sum) -> TermQuotient:
            """Return x as a quotient, with all that is free of the root in the coefficients."""
            terms = []
            for product, rational in x:
                free_factors = tuple((i, e) for i, e in product if i not in dependent)
                coefficient = ((free_factors, rational),)
                powers = (quotients.power(dependent[i], e) for i, e in product if i in dependent)
                terms.append(reduce(quotients.multiply, powers, single_term(coefficient)))
            return reduce(quotients.add, terms)

        for index, subexpression in formula.used_subexpressions().items():
            factors = (i for product, _ in subexpression.operand for i, _ in product)
            if index > root_index and any(i in dependent for i in factors):
                dependent[index] = expand_sum(subexpression.operand)
        return expand_sum(formula.terms)

    # The test for an algebraic number.

    def terms_as_trees(self, x: Node) -> list[list[list[Node]]]:
        """
        Return the numerator and the denominator of the expansion of x, each as a list of terms.

        A term is the list of its factors: an algebraic leaf, and a power of each of its variables.
        """
        sums = []
        for f in self.expand(x):
            terms = []
            for monomial, coefficient in self._without_zero_terms(f).items():
                leaf = _tree.algebraic(self._subexpressions.number_of(coefficient))
                powers = sorted(monomial, key=lambda power: power[0].serial)
                terms.append([leaf, *(_tree.power(variable, e) for variable, e in powers)])
            sums.append(terms)
        return sums

    def algebraic_number(self, x: Node) -> Algebraic | None:
        """
        Return x as an element of ``QQbar``, or None if x is transcendental.

        Raise ``UndecidedClosedForm`` if neither is proven.
        """
        subexpressions = self._subexpressions
        top, bottom = (
            self._without_zero_terms(self._with_eta_for_gamma(f)) for f in self.expand(x)
        )
        # If the two sums are proportional, any one monomial shows their ratio.
        monomial, divisor = next(iter(bottom.items()))
        ratio = subexpressions.product(top.get(monomial, ()), subexpressions.power(divisor, -1))
        if top.keys() | bottom.keys() == {monomial}:
            return subexpressions.number_of(ratio)
        minus_ratio = single_term(scale_sum(ratio, -1)).numerator
        if self.vanishes(add_terms(top, self._quotients.multiply_terms(bottom, minus_ratio))):
            return subexpressions.number_of(ratio)
        if self._is_proven_transcendental(TermQuotient(top, bottom)):
            return None
        raise NotKnownToBeAlgebraic("it is not decided whether this closed form is algebraic")

    def _is_proven_transcendental(self, x: TermQuotient) -> bool:
        """
        Tell whether x, whose two sums are not proportional, can be proven transcendental.

        Roots can hide a relation. But a derivative by an independent variable extends to them,
        and is zero at every algebraic number.
        """
        monomials = [*x.numerator, *x.denominator]
        if not self._are_independent(monomials):
            return False
        if self._quotients.last_root(monomials) is None:
            return True
        variables = self._quotients.transcendentals(monomials)
        return any(
            self._has_nonzero_derivative(x, variable, bits)
            for bits in (_QUICK_BITS, _LAST_BITS)
            for variable in variables
        )

    def _has_nonzero_derivative(self, x: TermQuotient, variable: Node, bits: int) -> bool:
        """Tell whether balls of ``bits`` prove the derivative of x by ``variable`` nonzero."""
        field = ComplexBallField(bits)
        # The slope of a number y is the derivative of log y by log(variable).
        slopes = {variable: field.one()}

        def slope_of_sum(f: TermSum) -> ComplexBall:
            """Return a ball around the slope of a sum of terms."""
            derivative = field.zero()
            for monomial, coefficient in f.items():
                for factor, exponent in monomial:
                    if factor in slopes:
                        term = self._quotients.ball({monomial: coefficient}, bits)
                        derivative += term * slopes[factor] * exponent
            return derivative / self._quotients.ball(f, bits)

        def slope_of_quotient(y: TermQuotient) -> ComplexBall:
            """Return a ball around the slope of a quotient."""
            return slope_of_sum(y.numerator) - slope_of_sum(y.denominator)

        for root, (n, radicand) in self._quotients.roots.items():
            slopes[root] = slope_of_quotient(radicand) / n
        return not slope_of_quotient(x).contains_zero()
