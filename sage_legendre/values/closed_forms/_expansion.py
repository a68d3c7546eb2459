"""
The exact test for zero.

Fix one value Ω of η in each quadratic field. Every other value is Ω times a CM value, so a closed
form is a quotient of sums of terms a·π^q·Ω^w with algebraic a. As π and Ω are algebraically
independent (Chudnovsky), such a sum is zero just if each a is. A root of a sum of unlike terms is
one more variable, which its equation eliminates.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from math import prod

from ..._algebra.balls import narrow, turned
from ..._runtime.sage_names import QQ, Algebraic, ComplexBall, ComplexBallField, Rational
from ...points import _forms
from ...points._forms import field_of
from ..arithmetic._choices import Choices, LeftToSage
from ..arithmetic._formula import Sum, added, constant, scaled, single
from ..arithmetic._from_qqbar import Reader, after_operands
from ..arithmetic._identities import expands_to_zero
from ..radicals._terms import HALF, principal_power
from . import _tree
from ._form_values import FormValue, eta_ratio, without_gamma
from ._tree import PI, Node

_MOST_PRODUCTS = 50_000  # of coefficients, for one question
_MOST_BITS = 4 * 10**6  # of the ball that proves a coefficient to be zero
_LARGEST_INDEX = 10**4  # of a root

_Powers = frozenset[tuple[Node, Rational]]  # variables, with their exponents
_Terms = dict[_Powers, Sum]
_Quotient = tuple[_Terms, _Terms]

_UNIT: _Powers = frozenset()
_ONE: _Terms = {_UNIT: constant(1)}


class Undecided(ArithmeticError):
    """The question is past what the package can prove."""


class NotKnownToBeAlgebraic(Undecided, TypeError, ValueError):
    """It is of the types by which Sage and its users tell a conversion that has failed."""


def _term(coefficient: Sum, *powers: tuple[Node, Rational | int]) -> _Quotient:
    monomial = frozenset((variable, QQ(e)) for variable, e in powers if e)
    return {monomial: coefficient} if coefficient else {}, _ONE


def _merged(first: _Powers, second: _Powers) -> _Powers:
    exponents = Counter(dict(first))
    exponents.update(dict(second))
    return frozenset(item for item in exponents.items() if item[1])


def _plus(f: _Terms, g: _Terms) -> _Terms:
    sums = f | {monomial: added(f.get(monomial, ()), c) for monomial, c in g.items()}
    return {monomial: c for monomial, c in sums.items() if c}


def _monomial_ball(monomial: _Powers, bits: int) -> ComplexBall:
    powers = (principal_power(variable.ball(bits), e) for variable, e in monomial)
    return prod(powers, start=ComplexBallField(bits).one())


class Expansion:
    """Expands the trees of one question, and decides it."""

    def __init__(self) -> None:
        self._reader = Reader()
        self.parts = self._reader.parts
        self._bases: dict[int, tuple[Node, _forms.Form, int]] = {}  # Ω = ±η(τ₀), τ₀ and the sign
        self._roots: dict[Node, tuple[int, _Quotient]] = {}  # the index and the radicand
        self._known: dict[tuple[Node, bool], _Quotient] = {}
        self._products = 0

    # The field of quotients.

    def _times(self, f: _Terms, g: _Terms) -> _Terms:
        if f is _ONE or g is _ONE:
            return g if f is _ONE else f
        self._products += len(f) * len(g)
        if self._products > _MOST_PRODUCTS:
            raise Undecided("the expansion is too long")
        rows = (
            {_merged(m, n): self.parts.product(c, d) for n, d in g.items()} for m, c in f.items()
        )
        return reduce(_plus, rows, {})

    def _product(self, x: _Quotient, y: _Quotient) -> _Quotient:
        return self._times(x[0], y[0]), self._times(x[1], y[1])

    def _sum(self, x: _Quotient, y: _Quotient) -> _Quotient:
        if x[1] == y[1]:
            return _plus(x[0], y[0]), x[1]
        return _plus(self._times(x[0], y[1]), self._times(y[0], x[1])), self._times(x[1], y[1])

    def _scaled(self, x: _Quotient, factor: Rational | int) -> _Quotient:
        return {monomial: scaled(c, factor) for monomial, c in x[0].items()}, x[1]

    def _power(self, x: _Quotient, n: int) -> _Quotient:
        top, bottom = x
        if len(top) == 1 and bottom is _ONE:
            ((monomial, c),) = top.items()
            if n > 0 or not any(variable in self._roots for variable, _ in monomial):
                return _term(self.parts.power(c, n), *((v, e * n) for v, e in monomial))
        if n < 0:
            return self._power((bottom, top), -n) if n < -1 else (bottom, top)
        if n < 2:
            return x if n else (_ONE, _ONE)
        half = self._power(x, n // 2)
        return self._product(self._product(half, half), self._power(x, n % 2))

    # From a tree to a quotient.

    def of(self, x: Node) -> _Quotient:
        """Expand a tree. Complex conjugation is passed down to its leaves."""
        states: dict[tuple[Node, bool], tuple[Node, bool]] = {}

        def needs(state: tuple[Node, bool]) -> list[tuple[Node, bool]]:
            top, mirrored = state
            if top.kind in ("real", "abs"):
                pairs = [(top.inputs[0], False), (top.inputs[0], True)]
            else:
                pairs = [(y, mirrored != (top.kind == "conjugate")) for y in top.inputs]
            pairs = [(y, image and not y.real) for y, image in pairs]
            return [states.setdefault(pair, pair) for pair in pairs]

        for state in after_operands((x, False), needs, self._known.__contains__):
            self._known[state] = self._built(*state, [self._known[need] for need in needs(state)])
        return self._known[x, False]

    def _built(self, x: Node, mirrored: bool, inputs: list[_Quotient]) -> _Quotient:
        match x.kind:
            case "rational":
                return _term(constant(x.data))
            case "unity":
                return _term(self.parts.unity(x.data / (-2 if mirrored else 2)))
            case "pi" | "gamma":
                return _term(constant(1), (x, 1))
            case "algebraic":
                return _term(self._reader.read(x.data, mirrored))
            case "modular":
                form = _forms.mirror(x.data.form) if mirrored else x.data.form
                return self._of_form(x.data._replace(form=form))
            case "sum":
                return reduce(self._sum, inputs)
            case "product":
                return reduce(self._product, inputs)
            case "real":
                return self._scaled(self._sum(*inputs), HALF)
            case "abs":
                return self._root(self._product(*inputs), 2, x)
            case "power":
                n = int(x.data.denominator())
                root = _tree.raised(x.inputs[0], QQ((1, n)))
                root = _tree.conjugate(root) if mirrored else root
                return self._power(self._root(inputs[0], n, root), int(x.data.numerator()))
        return inputs[0]

    def _of_form(self, value: FormValue) -> _Quotient:
        parts, form, disc = self.parts, value.form, field_of(value.form)
        if disc not in self._bases:  # Ω lies to the right, where its powers are continuous
            eta = FormValue("eta", 0, form).node()
            sign = -1 if eta.ball(64).real().mid() < 0 else 1
            self._bases[disc] = _tree.product(_tree.rational(sign), eta), form, sign
        omega, base, sign = self._bases[disc]
        ratio = parts.power(scaled(eta_ratio(parts, form, base), sign), value.weight)
        c = parts.product(value.algebraic_factor(parts), ratio)
        term = _term(c, (omega, value.weight), (PI, int(value.name == "integral")))
        if not value.has_correction:
            return term
        square = QQ((36 * form[0] ** 2, -_forms.discriminant(form)))
        correction = self.of(_tree.raised(_tree.rational(square), HALF))
        return self._sum(term, self._product(correction, _term(constant(1), (PI, -1))))

    def _root(self, radicand: _Quotient, n: int, value: Node) -> _Quotient:
        """Return the n-th root that ``value`` is. The root of a single term is a term again."""
        if n == 1:
            return radicand
        if n > _LARGEST_INDEX:
            raise Undecided("the index of a root is too large")
        top, bottom = (f if len(f) == 1 else self._pruned(f) for f in radicand)
        if len(top) > 1 or len(bottom) > 1 or self._last_root([*top, *bottom]):
            self._roots.setdefault(value, (n, radicand))
            return _term(constant(1), (value, 1))
        ((monomial, c),) = self._product((top, _ONE), self._power((bottom, _ONE), -1))[0].items()
        monomial = frozenset((variable, e / n) for variable, e in monomial)
        root = self.parts.root_near(n, c, lambda p: value.ball(p) / _monomial_ball(monomial, p))
        return {monomial: root}, _ONE

    # The decision.

    def _last_root(self, monomials: Iterable[_Powers]) -> Node | None:
        used = {variable for monomial in monomials for variable, _ in monomial}
        return next((root for root in reversed(self._roots) if root in used), None)

    def _pruned(self, f: _Terms) -> _Terms:
        return {monomial: c for monomial, c in f.items() if not self._coefficient_vanishes(c)}

    def _ball(self, f: _Terms, bits: int) -> ComplexBall:
        terms = (self.parts.ball(c, bits) * _monomial_ball(m, bits) for m, c in f.items())
        return sum(terms, ComplexBallField(bits).zero())

    def _with_eta_for_gamma(self, f: _Terms) -> _Terms:
        result: _Terms = {}
        for monomial, c in f.items():
            gammas = {variable.data: e for variable, e in monomial if variable.kind == "gamma"}
            term = {monomial: c}
            if gammas and (value := without_gamma(gammas, list(self._bases))):
                others = frozenset(item for item in monomial if item[0].kind != "gamma")
                term = self._times({others: c}, self.of(value)[0])
            result = _plus(result, term)
        return result

    def _transcendentals(self, monomials: Iterable[_Powers]) -> set[Node]:
        """Return the variables that are no roots, with those under the roots."""
        variables = {variable for monomial in monomials for variable, _ in monomial}
        for root, (_, (top, bottom)) in reversed(self._roots.items()):
            if root in variables:
                variables.update(v for monomial in (*top, *bottom) for v, _ in monomial)
        return variables - self._roots.keys()

    def _are_independent(self, monomials: Iterable[_Powers]) -> bool:
        """Tell whether Chudnovsky's theorem applies: there are only π and one value of η."""
        others = self._transcendentals(monomials) - {PI}
        return len(others) < 2 and all(variable.kind != "gamma" for variable in others)

    def vanishes(self, f: _Terms) -> bool:
        """Tell whether a sum of terms is zero, or raise ``Undecided``."""
        if not f or not self._ball(f, 256).contains_zero():
            return not f
        if root := self._last_root(f):
            return self._vanishes_at_root(f, root)
        if len(f) > 1:
            f = self._with_eta_for_gamma(f)
        if all(map(self._coefficient_vanishes, f.values())):
            return True
        if len(f) > 1 and not self._are_independent(f) and self._ball(f, 4096).contains_zero():
            raise Undecided("it holds transcendental numbers that are not known to be independent")
        return False

    def _vanishes_at_root(self, f: _Terms, root: Node) -> bool:
        """
        Take the gcd of f and Tⁿ − radicand, as polynomials in T for the root, by Euclid's method.

        Its degree counts the n-th roots at which f is zero, so balls can exclude all the others.
        """
        (n, radicand), g = self._roots[root], dict[int, _Quotient]()
        for monomial, c in f.items():
            times, degree = divmod(int(dict(monomial).get(root, 0)), n)
            term = _term(c, *(item for item in monomial if item[0] is not root))
            term = self._product(term, self._power(radicand, times)) if times else term
            g[degree] = self._sum(g[degree], term) if degree in g else term
        gcd = {n: (_ONE, _ONE), 0: self._scaled(radicand, -1)}
        while g := {degree: c for degree, c in g.items() if not self.vanishes(c[0])}:
            gcd, g = g, self._remainder(gcd, g)

        def possible(k: int, bits: int) -> bool:
            z = turned(root.ball(bits), k, n)
            terms = (self._ball(c[0], bits) / self._ball(c[1], bits) * z**e for e, c in gcd.items())
            return bool(sum(terms, z.parent().zero()).contains_zero())

        return max(gcd) > 0 and 0 in narrow(range(n), possible, max(gcd))

    def _remainder(self, f: dict[int, _Quotient], g: dict[int, _Quotient]) -> dict[int, _Quotient]:
        f, lead = dict(f), max(g)
        inverse = self._scaled(self._power(g[lead], -1), -1)
        rest = {e: self._product(c, inverse) for e, c in g.items() if e < lead}
        while f and (degree := max(f)) >= lead:
            factor = f.pop(degree)
            for e, c in rest.items():
                place, term = degree - lead + e, self._product(factor, c)
                f[place] = self._sum(f[place], term) if place in f else term
        return f

    def _coefficient_vanishes(self, x: Sum) -> bool:
        """Decide for an algebraic number. Roots that would multiply its conjugates go first."""
        parts = self.parts
        if not x or not all(parts.ball(x, bits).contains_zero() for bits in (256, 2048)):
            return not x
        if len(x) == 1:
            factors = [
                i for i, e in x[0][0] if e > 0 and parts.ball(single(i), 256).contains_zero()
            ]
            if all(parts[index].argument for index in factors):
                return any(self._coefficient_vanishes(parts[i].argument) for i in factors)
        x = parts.without_common_factor(x)
        if expands_to_zero(parts, x):
            return True
        roots = [index for index in parts.used_by(x) if parts[index].kind == "root"]
        if not roots or len(x) > 2:
            try:
                return Choices(parts, x, most_bits=_MOST_BITS).is_zero()
            except LeftToSage:
                if not roots:
                    raise Undecided("its algebraic part has too many conjugates") from None
        return self.vanishes(self._in_root(x, roots[-1])[0])

    def _in_root(self, x: Sum, index: int) -> _Quotient:
        """Make a variable of the last root in an algebraic number."""
        parts, root = self.parts, _tree.algebraic(self.parts[index].number)
        self._roots[root] = parts[index].data, _term(parts[index].argument)
        known = {index: _term(constant(1), (root, 1))}

        def of_sum(y: Sum) -> _Quotient:
            terms = []
            for product, c in y:
                free = tuple(item for item in product if item[0] not in known)
                powers = (self._power(known[i], e) for i, e in product if i in known)
                terms.append(reduce(self._product, powers, _term(((free, c),))))
            return reduce(self._sum, terms)

        for later in parts.used_by(x):
            argument = parts[later].argument
            if later > index and any(i in known for product, _ in argument for i, _ in product):
                known[later] = of_sum(argument)
        return of_sum(x)

    def _varies(self, x: _Quotient, variable: Node, bits: int) -> bool:
        """Return ``True`` if a ball proves that the derivative of x by a variable is not zero."""
        zero = ComplexBallField(bits).zero()
        slopes = {variable: zero + 1}  # the derivatives of log v by log(variable)

        def slope(f: _Terms) -> ComplexBall:
            terms = (
                self._ball({monomial: c}, bits) * slopes[v] * e
                for monomial, c in f.items()
                for v, e in monomial
                if v in slopes
            )
            return sum(terms, zero) / self._ball(f, bits)

        for root, (n, (top, bottom)) in self._roots.items():
            slopes[root] = (slope(top) - slope(bottom)) / n
        return not (slope(x[0]) - slope(x[1])).contains_zero()

    def _is_transcendental(self, x: _Quotient) -> bool:
        """
        Return ``True`` if this is proven for a quotient whose two sums are not proportional.

        Roots can hide a relation. But a derivative by an independent variable extends to them,
        and is zero at every algebraic number.
        """
        monomials = [*x[0], *x[1]]
        if not self._are_independent(monomials):
            return False
        if not self._last_root(monomials):
            return True
        variables = self._transcendentals(monomials)
        return any(self._varies(x, v, bits) for bits in (256, 4096) for v in variables)

    def algebraic(self, x: Node) -> Algebraic | None:
        """Return the number in ``QQbar``, None if it is transcendental, or raise ``Undecided``."""
        top, bottom = (self._pruned(self._with_eta_for_gamma(f)) for f in self.of(x))
        monomial, divisor = next(iter(bottom.items()))
        c = self.parts.product(top.get(monomial, ()), self.parts.power(divisor, -1))
        if top.keys() | bottom.keys() == {monomial}:
            return self.parts.number_of(c)
        multiple = self._times(bottom, _term(scaled(c, -1))[0])
        if self.vanishes(_plus(top, multiple)):
            return self.parts.number_of(c)
        if self._is_transcendental((top, bottom)):
            return None
        raise NotKnownToBeAlgebraic("it is not decided whether this closed form is algebraic")
