"""
Extensions of number fields, their embeddings and reductions, and roots in ``QQbar``.

A number field is *embedded* if it comes with an embedding in the complex numbers. The fields made
here are absolute and have an integral generator, and nothing here factors a discriminant.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from math import lcm

from ..._runtime.sage_names import (
    AA,
    GF,
    QQ,
    ZZ,
    Algebraic,
    Element,
    Gen,
    NumberField,
    NumberFieldBase,
    NumberFieldElement,
    Parent,
    Polynomial,
    QQbar,
    number_field_elements_from_algebraics,
    pari,
)
from ..balls import evaluate, narrow
from ..field_basis import basis_from_values
from ..polynomials import is_absolute_number_field
from ..qqbar import (
    BasisFinder,
    adopt_generator,
    as_generator,
    ball,
    field_of_root,
    integral_model,
    is_from_cm_values,
    with_minpoly,
)
from .adjoined import basis_of_extension, record_extension
from .towers import Inclusion, identity

REDUCED_UP_TO = 36  # past this degree, polredbest costs more than the smaller numbers save

# Two polynomials past this degree are tested for a common factor modulo a few large primes first.
_LARGEST_DEGREE_FOR_DIRECT_GCD = 3
_TEST_PRIMES_FROM = 2**30
_TEST_PRIME_COUNT = 3


def as_polynomial(element: Element) -> Polynomial:
    """Return an element of Q or of a number field as a rational polynomial in the generator."""
    return QQ["x"](element.list())


# Embeddings


def _is_directly_embedded(field: Parent) -> bool:
    """Tell whether a number field is absolute and embedded, not by way of another number field."""
    embedding = field.coerce_embedding() if field.is_absolute() else None
    if embedding is None or isinstance(embedding.codomain(), NumberFieldBase):
        return False
    return bool(QQbar.has_coerce_map_from(field))


def _in_outermost_field(element: Element) -> Element:
    """Return the image of an element at the end of its chain of embeddings in number fields."""
    while element.parent() is not QQ and element.parent().is_absolute():
        embedding = element.parent().coerce_embedding()
        if embedding is None or not isinstance(embedding.codomain(), NumberFieldBase):
            break
        element = embedding(element)
    return element


def is_embedded(field: Parent) -> bool:
    """Tell whether a number field comes with a complex embedding, perhaps through a larger one."""
    return _is_directly_embedded(_in_outermost_field(field.gen()).parent())


def in_qqbar(element: Element) -> Algebraic:
    """Return an element of a number field in ``QQbar``, by the field's embedding or its first."""
    if element.parent() in (QQ, QQbar, AA):
        return QQbar(element)
    element = _in_outermost_field(element)
    field = element.parent()
    if _is_directly_embedded(field):
        return QQbar(element)
    return field.embeddings(QQbar)[0](element)


def embedded_copy(
    field: Parent,
    generator: Algebraic,
    find_basis: BasisFinder | None = None,
    disc: int | None = None,
) -> Inclusion:
    """
    Return the isomorphism from ``field`` to its copy embedded by the root ``generator``.

    ``find_basis`` leads from the field to the CM values that it is built from. If ``disc`` names
    their quadratic field, the basis replaces an earlier one, and so must use no field number.
    """
    if field is QQ:
        return identity(QQ)
    generator = as_generator(field, generator, find_basis)
    copy = NumberField(field.polynomial(), "a", embedding=generator, check=False)
    adopted = adopt_generator(copy.coerce_embedding().gen_image(), generator)
    if adopted is not None and disc is not None and find_basis is not None:
        adopted.add_basis(disc, find_basis)
    if field.degree() == 2:  # Sage holds these elements as a + b√d, with a sign for the embedding
        return Inclusion(copy, lambda element: copy(element.list()))
    return Inclusion(copy, lambda element: field(element)._copy_for_parent(copy))


def complex_roots(field: Parent) -> list[Algebraic]:
    """List the images of a number field's generator under all embeddings in ``QQbar``."""
    if field is QQ:
        return [QQbar.one()]
    return field.polynomial().roots(QQbar, multiplicities=False)


def in_number_field(number: Algebraic) -> Element:
    """Return an algebraic number as an element of Q, or of the embedded field that it generates."""
    polynomial = number.minpoly()
    if polynomial.degree() == 1:
        return -polynomial[0]
    scale, integral = integral_model(polynomial)
    field = embedded_copy(field_of_root(integral), QQbar(scale * number)).field
    return field.gen() * ~QQ(scale)


def in_embedded_field(value: Element) -> Element:
    """
    Return an algebraic number in Q, or in an embedded absolute field with an integral generator.

    A value that lies in such a field already is returned as it is.
    """
    field = value.parent()
    if field is QQ:
        return value
    if isinstance(field, NumberFieldBase) and _is_directly_embedded(field):
        polynomial = field.polynomial()
        if polynomial.is_monic() and polynomial.denominator() == 1:
            return value
    return in_number_field(in_qqbar(value))


def in_one_field(numbers: Sequence[Algebraic]) -> tuple[Parent, list[Element]]:
    """Return the embedded field that some numbers generate, and them in it, by Sage's method."""
    field, elements, embedding = number_field_elements_from_algebraics(
        list(map(QQbar, numbers)), minimal=True
    )
    find_basis = None
    if any(map(is_from_cm_values, numbers)):
        find_basis = partial(basis_from_values, field, elements, numbers)
    copy = embedded_copy(field, embedding(field.gen()), find_basis)
    return copy.field, [copy.map(element) for element in elements]


# Extensions and roots


def _pari_modulus_and_lift(polynomial: Polynomial) -> tuple[Gen, Gen]:
    """Return the base field's polynomial in y, and ``polynomial`` lifted to Q[y][x], in PARI."""
    coefficients = [pari(c.list()).Polrev("y") for c in polynomial.list()]
    modulus = pari(polynomial.base_ring().polynomial().list()).Polrev("y")
    return modulus, pari(coefficients).Polrev("x")


def _inclusion_with_image(image: NumberFieldElement) -> Inclusion:
    """Return the inclusion of number fields that sends the smaller one's generator to ``image``."""
    field = image.parent()
    return Inclusion(field, lambda element: field(as_polynomial(element)(image)))


def extension(polynomial: Polynomial) -> tuple[Inclusion, NumberFieldElement]:
    """
    Adjoin a root of an irreducible polynomial to a number field; return the inclusion and the root.

    The new field is absolute, and has no embedding.
    """
    base = polynomial.base_ring()
    ring = QQ["x"]

    # Find the minimal polynomial over Q of a primitive element θ = root + shift·(generator of the
    # base), and the generator of the base as a polynomial in θ.
    if base is QQ:
        minpoly, base_generator, shift = ring(polynomial), ring.zero(), 0
    else:
        modulus, lift = _pari_modulus_and_lift(polynomial)
        minpoly, base_generator, shift = modulus.rnfequation(lift * pari(1).Mod(modulus), 1)
        minpoly = ring(minpoly)
        base_generator = ring(base_generator.lift())

    # Choose an integral generator, a small one if that pays, and write scale·θ in terms of it.
    scale, defining_polynomial = integral_model(minpoly)
    scaled_theta = ring.gen()
    if defining_polynomial.degree() <= REDUCED_UP_TO:
        reduced_polynomial, old_generator = pari(defining_polynomial).polredbest(1)
        defining_polynomial = ring(reduced_polynomial.lift())
        scaled_theta = ring(old_generator.lift())

    field = field_of_root(defining_polynomial)
    theta = field(scaled_theta) / scale
    image = field(base_generator(theta))
    root = theta - QQ(shift) * image
    record_extension(base, image, root)
    return _inclusion_with_image(image), root


def conjugates(base: Parent, inclusion: Inclusion) -> Iterator[Inclusion]:
    """Iterate over the maps to embedded copies of ``inclusion.field`` that agree with ``base``."""
    field = inclusion.field
    relative_degree = field.degree() // base.degree()
    base_generator = in_qqbar(base.gen())
    image = as_polynomial(inclusion.map(base.gen()))

    def may_extend_embedding(root: Algebraic, precision: int) -> bool:
        """Tell whether the embedding of ``field`` by ``root`` may restrict to that of ``base``."""
        return evaluate(image, ball(root, precision)).overlaps(ball(base_generator, precision))

    def copy_at(root: Algebraic) -> Inclusion:
        """Return the map to the copy that is embedded by ``root``."""
        if not is_from_cm_values(base_generator):
            return embedded_copy(field, root)
        find_basis = partial(basis_of_extension, field(image), base_generator, root)
        return embedded_copy(field, root, find_basis)

    return map(copy_at, narrow(complex_roots(field), may_extend_embedding, relative_degree))


def roots_of_each(factors: list[Polynomial]) -> list[list[Algebraic]]:
    """List the roots in ``QQbar`` of each of some irreducible polynomials over a number field."""
    return [_roots_in_qqbar(factor) for factor in factors]


def _roots_in_qqbar(irreducible: Polynomial) -> list[Algebraic]:
    """
    List the roots in ``QQbar`` of an irreducible polynomial over Q or an embedded number field.

    Balls choose them among the roots of its norm to Q.
    """
    base = irreducible.base_ring()
    if irreducible.degree() == 1:
        return [in_qqbar(-irreducible[0] / irreducible[1])]
    if base is QQ:
        return _roots_with_minpoly(irreducible)
    modulus, lift = _pari_modulus_and_lift(irreducible)
    norm = QQ["x"](modulus.polresultant(lift, "y")).radical()
    generator = in_qqbar(base.gen())

    def may_be_root(root: Algebraic, precision: int) -> bool:
        """Tell whether the ball around the polynomial's value at ``root`` contains zero."""
        generator_ball = ball(generator, precision)
        coefficients = [evaluate(as_polynomial(c), generator_ball) for c in irreducible.list()]
        over_balls = generator_ball.parent()["x"](coefficients)
        return over_balls(ball(root, precision)).contains_zero()

    return narrow(_roots_with_minpoly(norm), may_be_root, irreducible.degree())


def _roots_with_minpoly(irreducible: Polynomial) -> list[Algebraic]:
    """List the roots of an irreducible rational polynomial, with it cached as their ``minpoly``."""
    roots = irreducible.roots(QQbar, multiplicities=False)
    return [with_minpoly(root, irreducible) for root in roots]


# Reduction modulo a prime


def reductions(field: Parent, elements: Iterable[Element], start: int) -> Iterator[Inclusion]:
    """
    Yield maps from a number field onto F_p, at primes of degree 1 with increasing p > ``start``.

    A prime p is used only if the field's polynomial is squarefree modulo p, and p divides no
    denominator of ``elements``, so that each map is defined on them.
    """
    modulus = QQ["x"](field.polynomial().list()).monic()
    denominator = lcm(modulus.denominator(), *(as_polynomial(c).denominator() for c in elements))
    integral = pari(modulus.numerator())
    p = ZZ(start)
    while True:
        p = p.next_prime()
        if denominator % p == 0:
            continue
        roots = integral.polrootsmod(p)
        if len(roots) > 0 and integral.Mod(p).issquarefree():
            yield Inclusion(GF(p), partial(_residue_at_root, GF(p)(roots[0])))


def _residue_at_root(root: Element, element: Element) -> Element:
    """Return the image of a number field element when the generator goes to ``root`` in F_p."""
    return root.parent()["x"](element.list())(root)


def are_coprime(f: Polynomial, g: Polynomial) -> bool:
    """
    Tell whether two polynomials over a field have no common factor.

    Over a number field, a reduction that keeps both degrees and has the gcd 1 is a quick proof.
    """
    field = f.base_ring()
    least_degree = min(f.degree(), g.degree())
    if is_absolute_number_field(field) and least_degree > _LARGEST_DEGREE_FOR_DIRECT_GCD:
        for reduction in islice(reductions(field, (*f, *g), _TEST_PRIMES_FROM), _TEST_PRIME_COUNT):
            f_mod_p = reduction.polynomial(f)
            g_mod_p = reduction.polynomial(g)
            keeps_degrees = f_mod_p.degree() == f.degree() and g_mod_p.degree() == g.degree()
            if keeps_degrees and f_mod_p.gcd(g_mod_p).degree() == 0:
                return True
    return bool(f.gcd(g).degree() == 0)
