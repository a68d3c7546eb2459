"""
Input normalisation for a rational map: its numerator and denominator over Q or a number field.

A user may give text, a symbolic expression, a polynomial, an element of a field of rational
functions, or a dynamical system on the line.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from contextlib import suppress

from ..._algebra.fields.number_fields import are_coprime, in_one_field, is_embedded
from ..._runtime.arguments import check_limit, quote
from ..._runtime.sage_names import (
    AA,
    GF,
    QQ,
    ZZ,
    Element,
    Expression,
    FractionFieldElement,
    MPolynomial,
    NumberFieldBase,
    Polynomial,
    QQbar,
    parent,
)
from ...points._parser import parse_map
from ...points._read_tau import is_inexact

_PRIME = 2**61 - 1  # modulo which the degree of a symbolic expression is followed
_SUM_AND_PRODUCT = {"add_vararg": operator.add, "mul_vararg": operator.mul}  # by Sage's names
# The group holds a name. Numbers and the commands of LaTeX are passed over.
_WORD = re.compile(r"0[xX][0-9a-fA-F]+|[0-9.]+(?:[eE][-+]?[0-9]+)?|\\[a-zA-Z]+|([^\W\d]\w*)")
_CONSTANT = re.compile(r"(?i:sqrt|exp|pi)\w*|[iIeπⅈ𝑖]")  # names that are no variables
_PRODUCT_IN_X = re.compile(r"x[x0-9]*")  # such as xx or x2, which are left to the parser

_Fraction = tuple[Polynomial, Polynomial]  # a numerator and a denominator


def read_map(h: Element | Expression | str) -> _Fraction:
    """Return the coprime numerator and denominator of ``h``, over Q or an embedded number field."""
    if isinstance(h, str):
        h = _parse_in_any_variable(h)
    numerator, denominator = _numerator_and_denominator(h)
    check_limit("maps", max(numerator.degree(), denominator.degree()))
    numerator, denominator = _over_number_field(numerator, denominator)
    if are_coprime(numerator, denominator):
        return numerator, denominator
    common_factor = numerator.gcd(denominator)
    return numerator // common_factor, denominator // common_factor


def _over_number_field(numerator: Polynomial, denominator: Polynomial) -> _Fraction:
    """Return both polynomials in x over Q or one embedded number field, or raise an error."""
    field = numerator.base_ring()
    if field in (QQbar, AA):
        field, coefficients = in_one_field([*numerator, *denominator])
        length = numerator.degree() + 1
        return field["x"](coefficients[:length]), field["x"](coefficients[length:])
    if field is ZZ or field is QQ:
        field = QQ
    elif not isinstance(field, NumberFieldBase):
        raise TypeError(f"h must be over Q or a number field, not over {quote(field)}")
    elif not is_embedded(field):
        raise ValueError("the field of h must be absolute and have an embedding, which fixes mu")
    return field["x"](list(numerator)), field["x"](list(denominator))


def _parse_in_any_variable(text: str) -> FractionFieldElement:
    """Return the rational function of x that ``text`` gives, whatever its variable is called."""
    check_limit("text", len(text))
    names = {name for name in _WORD.findall(text) if name and not _CONSTANT.fullmatch(name)}
    if len(names) > 1 and not all(map(_PRODUCT_IN_X.fullmatch, names)):
        first, second = map(quote, sorted(names)[:2])
        raise ValueError(
            f"cannot read {quote(text)}: a map is a rational function of one variable, and this "
            f"holds both {first} and {second}"
        )
    text_in_x = text
    if len(names) == 1:
        (variable,) = names
        if set(variable) != {"x"}:  # x, xx, … are powers of x already
            text_in_x = _WORD.sub(lambda word: "x" if word[1] == variable else word[0], text)
    try:
        return parse_map(text_in_x)
    except ValueError as error:
        message = str(error).replace(quote(text_in_x), quote(text), 1)  # quote the user's own text
        raise ValueError(message) from None


def _numerator_and_denominator(h: Element | Expression) -> _Fraction:
    """Return univariate polynomials whose quotient is ``h``, over whatever ring ``h`` has."""
    if hasattr(h, "defining_polynomials"):
        return _fraction_of_dynamical_system(h)
    if isinstance(h, Expression):
        h = _rational_function_of_expression(h)
    if isinstance(h, Element) and hasattr(h.parent(), "variable_names") and hasattr(h, "numerator"):
        if h.parent().is_field():
            numerator, denominator = h.numerator(), h.denominator()
        else:
            numerator, denominator = h, h.parent().one()
        if isinstance(numerator, Polynomial) and isinstance(denominator, Polynomial):
            return numerator, denominator
        # A multivariate ring is accepted if only one of its variables occurs.
        if hasattr(numerator, "variables") and hasattr(denominator, "variables"):
            variables = {*numerator.variables(), *denominator.variables()}
            if len(variables) == 1:
                return _univariate_polynomial(numerator), _univariate_polynomial(denominator)
    raise TypeError(
        f"h must be a rational function of one variable, or a dynamical system, not {quote(h)}"
    )


def _fraction_of_dynamical_system(h: Element) -> _Fraction:
    """Return the numerator and denominator of a dynamical system ``h`` on the line."""
    line = h.domain()
    polynomials = h.defining_polynomials()
    is_line = line.ambient_space().dimension_relative() == 1
    if not is_line or line != h.codomain() or len(polynomials) > 2:
        raise TypeError("a dynamical system must act on the projective line")
    if len(polynomials) == 1:  # on the affine line
        return _numerator_and_denominator(polynomials[0])
    exponent_of_x = operator.itemgetter(0)  # which sets the second coordinate to 1
    numerator, denominator = (_univariate_polynomial(f, exponent_of_x) for f in polynomials)
    return numerator, denominator


def _univariate_polynomial(
    f: MPolynomial, new_exponent: Callable[[tuple[int, ...]], int] = sum
) -> Polynomial:
    """Return ``f`` with each monomial replaced by x to the ``new_exponent`` of its exponents."""
    terms = {check_limit("maps", new_exponent(exponents)): c for exponents, c in f.dict().items()}
    return f.base_ring()["x"](terms)


def _rational_function_of_expression(h: Expression) -> FractionFieldElement:
    """Return the symbolic expression ``h`` as a rational function over ``QQbar``."""
    if len(h.variables()) != 1 or is_inexact(h):
        raise ValueError(f"h must be an exact function of one variable, not {quote(h)}")
    # Refuse a degree past the limit before Sage multiplies the expression out.
    with suppress(ZeroDivisionError):  # by a constant that the prime divides
        _image_modulo_prime(h, {})
    try:
        return h.fraction(QQbar)
    except (TypeError, ValueError, NotImplementedError):
        raise ValueError(
            f"{quote(h)} is no rational function with algebraic coefficients"
        ) from None


def _image_modulo_prime(h: Expression, residues: dict[str, int]) -> FractionFieldElement:
    """
    Return ``h`` modulo a prime. Raise an error if a subexpression has a degree past the limit.

    Degrees are cheap to follow there. A subexpression that has no image, such as √2, gets an
    arbitrary residue, which ``residues`` remembers under its text.
    """
    field = GF(_PRIME)["x"].fraction_field()
    if h.is_symbol():
        return field.gen()
    if _is_rational_number(h):
        return field(field.base_ring()(h.pyobject()))
    if h.variables():
        operation = h.operator()
        operands = h.operands()
        images = [_image_modulo_prime(operand, residues) for operand in operands]
        if operation is operator.pow and _is_rational_number(operands[1]):
            exponent = QQ(operands[1].pyobject())
            check_limit("maps", _degree_of_fraction(images[0]) * abs(exponent).floor())
            if exponent.is_integer():
                return images[0] ** ZZ(exponent)
        combine = _SUM_AND_PRODUCT.get(getattr(operation, "__name__", ""))
        if combine is not None:
            result = images[0]
            for image in images[1:]:
                result = combine(result, image)
                check_limit("maps", _degree_of_fraction(result))
            return result
    arbitrary_residue = pow(3, 100 + len(residues) ** 3, _PRIME)
    return field(residues.setdefault(repr(h), arbitrary_residue))


def _is_rational_number(h: Expression) -> bool:
    """Tell whether the symbolic expression ``h`` is a plain integer or fraction."""
    return bool(h.is_numeric() and parent(h.pyobject()) in (ZZ, QQ, int))


def _degree_of_fraction(f: FractionFieldElement) -> int:
    """Return the degree of ``f`` as a map: the larger of those of its numerator and denominator."""
    return int(max(f.numerator().degree(), f.denominator().degree()))
