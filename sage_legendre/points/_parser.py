"""
A parser for algebraic numbers as people type them: plain, Sage, Mathematica or LaTeX.

Nothing is evaluated as code. Each value carries a bound on its logarithmic Weil height, in bits, so
that an oversized power is refused before it is computed. The grammar is::

    sum      =  product, then any number of products that start with + or -
    product  =  factors that are joined by *, by / or by nothing
    factor   =  any signs, a primary, and perhaps ^ and a factor
    primary  =  a literal, x, i, pi, e, exp or a root with its argument, a fraction of LaTeX,
                or a sum in brackets
"""

from __future__ import annotations

import re
from typing import NamedTuple

from .._runtime.arguments import check_limit, quote
from .._runtime.sage_names import (
    QQ,
    ZZ,
    ComplexBall,
    Element,
    FractionFieldElement,
    Parent,
    Polynomial,
    QQbar,
    Rational,
)

# Each level of nesting takes several frames of Python's stack. This bound keeps the parser far from
# a RecursionError, so it is no entry of the table of limits, which a user can raise.
_MAX_DEPTH = 40
_BALL_ROOTS_FREE_BELOW = 10**6  # a root of a ball counts toward the limit only from this index on

# The name of each group is the kind of its token. A "root" is LaTeX's, and may have an index.
_TOKEN = re.compile(
    r"(?P<skip>\s+|\$|\\left|\\right|\\[,;! ]|\\mathrm|\\rm|[\u200b\ufeff])"
    r"|(?P<hex>0[xX][0-9a-fA-F]+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)\??(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<root>\\sqrt)"
    r"|(?P<sqrt>(?i:sqrt)|√)"
    r"|(?P<frac>\\[dt]?frac)"
    r"|(?P<pi>\\?[pP]i|π)"
    r"|(?P<exp>\\?[eE]xp)"
    r"|(?P<e>[eE](?![a-zA-Z]))"
    r"|(?P<x>x(?![a-wyzA-Z]))"
    r"|(?P<i>[iIjJⅈ𝑖](?![a-rt-zA-RT-Z]))"  # an s may follow, as in isqrt(7)
    r"|(?P<power>\^|\*\*)"
    r"|(?P<times>[*·×⋅∗]|\\cdot|\\times)"
    r"|(?P<over>[/÷⁄∕])"
    r"|(?P<plus>\+)"
    r"|(?P<minus>[-−–‐‑])"
    r"|(?P<open>[(\[{])"
    r"|(?P<close>[)\]}])"
    r"|(?P<unknown>\\?[^\W\d]+|.)",
    re.DOTALL,
)
_CLOSING_BRACKET = {"(": ")", "[": "]", "{": "}"}
_SIGNS = ("plus", "minus")
_IRRATIONAL_KINDS = {"root", "sqrt", "i", "pi", "exp", "e"}
_KINDS_THAT_START_A_FACTOR = {"number", "x", "frac", "open"} | _IRRATIONAL_KINDS


class UnknownName(ValueError):
    """The text holds a word or sign outside the grammar, or a number that is not algebraic."""


class ParsedNumber(NamedTuple):
    """A number that was read from text, with bounds on its size."""

    value: Element  # in Q or ``QQbar``, or a ball if balls were asked for
    height: int  # a bound on the Weil height, in bits
    degree: int  # a bound on the degree over Q
    decimals: int | None  # the most significant digits of any decimal literal, if there was one


class _Token(NamedTuple):
    """A piece of the text, and its kind: a group of ``_TOKEN``, or "end"."""

    kind: str
    text: str


class _Operand(NamedTuple):
    """The value number·π^pi_exponent of a subexpression. Only an exponential can remove the π."""

    number: Element
    height: int  # a bound on the height of ``number``, in bits
    pi_exponent: int = 0


def _checked_operand(number: Element, height: int = 0, pi_exponent: int = 0) -> _Operand:
    """
    Return an operand, or refuse it if its height is past the limit.

    The bound ``height`` is used for an element of ``QQbar``. A rational number or function is
    measured instead, and a ball has no limit.
    """
    if isinstance(number, ComplexBall):
        return _Operand(number, 0, pi_exponent)
    if number.parent() is QQ:
        height = int(number.height().nbits())
    elif isinstance(number, FractionFieldElement):
        height = max(_polynomial_size(number.numerator()), _polynomial_size(number.denominator()))
    return _Operand(number, check_limit("text_bits", height), pi_exponent)


def _polynomial_size(f: Polynomial) -> int:
    """Return the degree of f plus the bits of its largest coefficient. A power multiplies both."""
    return f.degree() + max((c.height().nbits() for c in f), default=0)


class _ExpressionParser:
    """
    A parser of one text by recursive descent, which computes the value as it reads.

    Given a field of ``balls``, it encloses irrational numbers there, and sets no limit on them.
    With ``in_x`` it reads a rational function of x over Q.
    """

    def __init__(self, text: str, balls: Parent | None = None, in_x: bool = False) -> None:
        self.text = text
        self.balls = balls
        self.in_x = in_x
        self.tokens = self._tokenise()
        self.position = 0  # the index of the next token
        self.depth = 0  # of nesting
        self.degree = 1  # the product of the indices of the distinct roots so far
        self.roots: dict[tuple[object, int], Element] = {}  # those roots
        self.decimals: int | None = None  # as in ``ParsedNumber``

    def _tokenise(self) -> list[_Token]:
        """List the tokens of the text and a final "end", and refuse any that is not allowed."""
        tokens = []
        for match in _TOKEN.finditer(self.text):
            kind, word = match.lastgroup or "", match.group()
            if kind == "unknown" or (kind == "x" and not self.in_x):
                raise self.unknown_name_error(f"{quote(word)} is unknown")
            if self.in_x and kind in _IRRATIONAL_KINDS:
                raise self.error(
                    f"a map must have rational coefficients, and {quote(word)} is none"
                )
            if kind != "skip":
                tokens.append(_Token(kind, word))
        return [*tokens, _Token("end", "")]

    # Errors

    def error(self, cause: str) -> ValueError:
        """Return an error that quotes the text and gives the ``cause``."""
        return ValueError(f"cannot read {quote(self.text)}: {cause}")

    def unknown_name_error(self, cause: str) -> UnknownName:
        """Return an error that gives the ``cause``, and says what the grammar allows."""
        return UnknownName(
            f"cannot read {quote(self.text)}: {cause}; write the number with integers, I, sqrt, "
            "exp(pi*I*q), + - * / ^ and brackets"
        )

    def unexpected_token_error(self) -> ValueError:
        """Return the error that the next token is out of place."""
        word = self.tokens[self.position].text
        return self.error(f"{quote(word)} is out of place" if word else "it ends too early")

    # The grammar

    def next_kind(self) -> str:
        """Return the kind of the next token, without consuming it."""
        return self.tokens[self.position].kind

    def take(self, kind: str) -> str:
        """Consume the next token and return its text if it is of this kind, and else return ""."""
        token = self.tokens[self.position]
        if token.kind != kind:
            return ""
        self.position += 1
        return token.text

    def read_all(self) -> _Operand:
        """Read the whole text, and return its value."""
        value = self.read_sum()
        if self.next_kind() != "end":
            raise self.unexpected_token_error()
        return value

    def read_sum(self) -> _Operand:
        """Read a sum, and return its value. Each sign is read with the product that follows it."""
        total = self.read_product()
        while self.next_kind() in _SIGNS:
            term = self.read_product()
            if total.pi_exponent != term.pi_exponent:
                raise self.unknown_name_error("a sum with pi is not algebraic")
            height = total.height + term.height + 1
            total = _checked_operand(total.number + term.number, height, term.pi_exponent)
        return total

    def read_product(self) -> _Operand:
        """Read factors that are multiplied, divided or juxtaposed, and return the result."""
        result = self.read_factor()
        while True:
            if self.take("over"):
                result = self.quotient(result, self.read_factor())
                continue
            previous_kind = self.tokens[self.position - 1].kind
            if previous_kind == "number" and self.next_kind() == "number":
                raise self.unexpected_token_error()
            if not (self.take("times") or self.next_kind() in _KINDS_THAT_START_A_FACTOR):
                return result
            factor = self.read_factor()
            result = _checked_operand(
                result.number * factor.number,
                result.height + factor.height,
                result.pi_exponent + factor.pi_exponent,
            )

    def read_factor(self, with_power: bool = True) -> _Operand:
        """Read signs, a primary and, if ``with_power`` allows it, an exponent; return the value."""
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise self.error(f"it is nested more than {_MAX_DEPTH} deep")
        sign = 1
        while self.next_kind() in _SIGNS:
            if self.next_kind() == "minus":
                sign = -sign
            self.position += 1
        value = self.read_primary()
        if with_power and self.take("power"):
            value = self.power(value, self.read_exponent())
        self.depth -= 1
        return value._replace(number=sign * value.number)

    def read_exponent(self) -> Rational:
        """Read the factor after a ^, which must be rational, and return it."""
        exponent = self.read_factor()
        if exponent.pi_exponent:
            raise self.unknown_name_error("a power with pi is not algebraic")
        if exponent.number.parent() is not QQ:
            raise self.error("an exponent must be rational")
        return exponent.number

    def read_primary(self) -> _Operand:
        """Read a literal, a constant, a function call or a sum in brackets; return its value."""
        if word := self.take("hex"):
            return _checked_operand(QQ(int(word, 16)))
        if word := self.take("number"):
            return self.literal_value(word)
        if self.take("x"):
            return _Operand(QQ["x"].fraction_field().gen(), height=2)
        if self.take("i"):
            return self.power_of_minus_one(QQ((1, 2)))
        if self.take("pi"):
            return _Operand(QQ.one(), height=0, pi_exponent=1)
        if self.take("exp"):
            return self.exponential(self.read_factor(with_power=False))
        if self.take("e"):
            argument = self.read_factor() if self.take("power") else _Operand(QQ.one(), height=0)
            return self.exponential(argument)
        if self.take("frac"):
            numerator = self.read_frac_argument()
            denominator = self.read_frac_argument()
            return self.quotient(numerator, denominator)
        if self.take("sqrt"):
            return self.power(self.read_factor(with_power=False), QQ((1, 2)))
        if self.take("root"):
            index = self.read_root_index()
            return self.power(self.read_factor(with_power=False), 1 / index)
        if bracket := self.take("open"):
            value = self.read_sum()
            closing = _CLOSING_BRACKET[bracket]
            if self.take("close") != closing:
                raise self.error(f"{bracket!r} is not closed by {closing!r}")
            return value
        raise self.unexpected_token_error()

    def read_root_index(self) -> Rational:
        r"""Read the [n] that may follow \sqrt, and return n, or 2 if there is none."""
        if self.tokens[self.position].text != "[":
            return QQ(2)
        index = self.read_primary()
        if index.pi_exponent or index.number.parent() is not QQ or index.number <= 0:
            raise self.error("the index of a root must be positive")
        return index.number

    def read_frac_argument(self) -> _Operand:
        r"""Read an argument of \frac, and return its value. Without braces, one digit is read."""
        kind, word = self.tokens[self.position]
        if kind == "number" and word.isdigit() and len(word) > 1:
            self.tokens[self.position] = _Token(kind, word[0])
            self.tokens.insert(self.position + 1, _Token(kind, word[1:]))
        return self.read_factor(with_power=False)

    # The arithmetic

    def literal_value(self, word: str) -> _Operand:
        """Return the rational that an integer or decimal literal spells, and note its digits."""
        if word.isdigit():
            return _checked_operand(QQ(ZZ(word, 10)))
        # Sage prints an interval with a question mark after its last digit.
        mantissa, _, exponent = word.lower().replace("?", "").partition("e")
        integer_digits, _, fraction_digits = mantissa.partition(".")
        digits = integer_digits + fraction_digits
        self.decimals = max(self.decimals or 0, len(digits.lstrip("0")))
        power_of_ten = ZZ(exponent.lstrip("+") or "0", 10) - len(fraction_digits)
        check_limit("text_bits", 3 * abs(power_of_ten))
        return _checked_operand(ZZ(digits, 10) * QQ(10) ** power_of_ten)

    def quotient(self, numerator: _Operand, denominator: _Operand) -> _Operand:
        """Return numerator/denominator."""
        if denominator.number == 0:
            raise self.error("it divides by zero")
        return _checked_operand(
            numerator.number / denominator.number,
            numerator.height + denominator.height,
            numerator.pi_exponent - denominator.pi_exponent,
        )

    def exponential(self, argument: _Operand) -> _Operand:
        """Return exp(argument), where the argument must be πi·q for a rational q."""
        q = QQbar(argument.number) / QQbar.gen()
        if q and (argument.pi_exponent != 1 or q.degree() > 1):
            raise self.unknown_name_error("exp is read only at rational multiples of pi*I")
        q = QQ(q)
        q_modulo_2 = q - 2 * (q / 2).floor()
        return self.power_of_minus_one(q_modulo_2)

    def power_of_minus_one(self, exponent: Rational) -> _Operand:
        """Return exp(πi·exponent)."""
        return self.power(_Operand(QQ(-1), height=0), exponent)

    def power(self, base: _Operand, exponent: Rational) -> _Operand:
        """Return the principal value of base^exponent, unless that would be past the limits."""
        numerator = exponent.numerator()
        index = int(exponent.denominator())
        check_limit("text_bits", (max(base.height, 2) - 1) * abs(numerator))
        if self.in_x and index > 1:
            raise self.error("a map must be a rational function, with whole exponents")
        if base.pi_exponent % index != 0:
            raise self.unknown_name_error("a root of pi is not algebraic")
        if numerator < 0 and base.number == 0:
            raise self.error("it divides by zero")
        root = self.principal_root(base.number, index) if index > 1 else base.number
        height = (base.height * int(abs(numerator)) + index - 1) // index  # rounded up
        return _checked_operand(root**numerator, height, int(base.pi_exponent * exponent))

    def principal_root(self, number: Element, index: int) -> Element:
        """Return the principal root of this index, and count it toward the degree if it is new."""
        is_free = self.balls and index < _BALL_ROOTS_FREE_BELOW
        check_limit("text_degree", 1 if is_free else index)
        is_rational = number.parent() is QQ
        if is_rational and number >= 0 and number.is_nth_power(index):
            return number.nth_root(index)
        if self.balls:
            return self.balls(number) ** QQ((1, index))

        # Comparing irrational radicands could take long, so they are told apart by their position.
        key = (number if is_rational else self.position, index)
        if key not in self.roots:
            self.degree = check_limit("text_degree", self.degree * index)
            self.roots[key] = QQbar(number) ** QQ((1, index))
        return self.roots[key]


def parse(text: str, balls: Parent | None = None) -> ParsedNumber:
    """
    Return the algebraic number that a text spells, with the principal branch of each root.

    Given a field of ``balls``, return an irrational number as a ball. The text may then be longer.
    """
    check_limit("radicals" if balls else "text", len(text))
    parser = _ExpressionParser(text, balls)
    value = parser.read_all()
    if value.pi_exponent:
        raise parser.unknown_name_error("pi is not algebraic")
    return ParsedNumber(value.number, value.height, parser.degree, parser.decimals)


def parse_map(text: str) -> FractionFieldElement:
    """Return the rational function of x over Q that a text spells."""
    check_limit("text", len(text))
    parser = _ExpressionParser(text, in_x=True)
    value = parser.read_all()
    if parser.decimals is not None:
        raise parser.error("a map must be exact, without a decimal point")
    return QQ["x"].fraction_field()(value.number)


def parse_rational(text: str, what: str) -> Rational:
    """Return the exact rational that a text spells, in base 10 or 16. Errors call it ``what``."""
    parsed = parse(text)
    is_rational = parsed.value.parent() is QQ
    if parsed.decimals is not None:
        hint = f"; did you mean {quote(parsed.value)}?" if is_rational else ""
        raise ValueError(f"{what} must be exact, without a decimal point, not {quote(text)}{hint}")
    if not is_rational:
        raise ValueError(f"{what} must be rational, not {quote(text)}")
    return parsed.value
