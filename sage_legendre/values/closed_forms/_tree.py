"""
An exact number as the tree of operations that built it.

The leaves are rationals, roots of unity, π, values of Γ, algebraic numbers and values of modular
forms. The inner nodes are sums, products, rational powers, complex conjugates, real parts and
absolute values. Each kind is a subclass of ``Node``.

Trees are built by the functions at the end of this module. They make the simplifications that need
no proof, and return one and the same object for equal trees.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from math import isqrt
from typing import ClassVar
from weakref import WeakValueDictionary

from ..._algebra.qqbar import ball, origin, rational_value
from ..._runtime.sage_names import (
    AA,
    QQ,
    Algebraic,
    AlgebraicReal,
    ComplexBall,
    ComplexBallField,
    Parent,
    Rational,
    prod,
)
from ..._storage import Stored, stored_as
from ...points._forms import discriminant
from ..arithmetic._descriptor import CMDescriptor
from ..arithmetic._from_qqbar import formula_of, in_postorder
from ..radicals._terms import Radical, principal_power
from ._form_values import ModularFormValue

QUICK_SIZE = 60  # the most nodes in a tree whose formula is written as soon as it is built
EXPONENT_PER_NODE = 8  # a power counts as one more node for each 8 of its exponent
_SLOW_SIZE = QUICK_SIZE + 1  # the size of every tree whose formula can take long to find
_LEAST_AGREEMENT_BITS = 1600

_serials = itertools.count(1)
_interned_nodes: WeakValueDictionary[Hashable, Node] = WeakValueDictionary()

# A node in a pickle: its kind, its own data, the places of its inputs, ``is_real`` and ``size``.
_StoredStep = tuple[str, object, list[int], bool, int]


class Notation(Enum):
    """The way in which a formula writes algebraic numbers and values of modular forms."""

    RADICALS = auto()  # in radicals, π and Γ
    CALLS = auto()  # as the calls that return them, such as singular_eta("i")


@dataclass
class KnownFacts:
    """The results about one node that are kept, because they are slow to find."""

    is_zero: bool | None = None  # None until it is decided
    algebraic_number: Algebraic | None = None
    is_transcendental: bool = False  # true once that is proven
    formulas: dict[Notation, Radical] = field(default_factory=dict)
    exceeded_limit: int = 0  # a value of the limit ``radicals`` that the formula is known to pass
    real_and_imaginary: tuple[Node, Node] | None = None  # kept alive for Maxima and Giac


@dataclass(eq=False, repr=False, kw_only=True)
class Node:
    """
    An operation on the nodes ``inputs``, and the number that results.

    Equal trees are one object (see ``intern``), so nodes are compared by identity.

    - ``is_real`` is true if the number is known to be real. If it is false, nothing is known.
    - ``size`` counts the nodes of the tree, unless it is given. It passes ``QUICK_SIZE`` if the
      formula can take long to find.
    - ``serial`` is an integer that no other interned node has.
    """

    stored_kind: ClassVar[str]  # the name of the subclass in pickles and keys

    inputs: tuple[Node, ...] = ()
    is_real: bool = False
    size: int = 0
    serial: int = field(default=0, init=False)
    _best_ball: ComplexBall | None = field(default=None, init=False)
    _best_precision: int = field(default=0, init=False)

    def __post_init__(self) -> None:
        if not self.size:
            self.size = 1 + sum(node.size for node in self.inputs)
        self.size = min(self.size, _SLOW_SIZE)

    def __reduce__(self) -> Stored:
        place_of = {node: place for place, node in enumerate(self.bottom_up())}
        steps: list[_StoredStep] = []
        for node in place_of:
            places = [place_of[operand] for operand in node.inputs]
            steps.append((node.stored_kind, node._own_data(), places, node.is_real, node.size))
        return stored_as("tree", steps)

    @cached_property
    def facts(self) -> KnownFacts:
        """The results that other modules have found for this node."""
        return KnownFacts()

    def intern(self) -> Node:
        """Return the one node in use that equals this new node. If there is none, this is it."""
        input_serials = tuple(node.serial for node in self.inputs)
        key = self.stored_kind, self._data_key(), input_serials, self.is_real, self.size
        existing = _interned_nodes.get(key)
        if existing is not None:
            return existing
        self.serial = next(_serials)
        return _interned_nodes.setdefault(key, self)

    def bottom_up(self, is_done: Callable[[Node], bool] = lambda _: False) -> Iterator[Node]:
        """Yield each node of the tree after its inputs, but skip the subtrees that ``is_done``."""
        return in_postorder(self, lambda node: node.inputs, is_done)

    def ball(self, precision: int) -> ComplexBall:
        """Return a ball around the number, computed with ``precision`` bits."""
        balls = ComplexBallField(precision)
        for node in self.bottom_up(lambda node: node._best_precision >= precision):
            input_balls = [balls(operand._best_ball) for operand in node.inputs]
            value = node._evaluate(balls, input_balls)
            node._best_ball = balls(value.real()) if node.is_real else value
            node._best_precision = precision
        return balls(self._best_ball)

    def agreement_bits(self) -> int:
        """
        Return the number of bits to which this number may well agree with an unequal one.

        The estimate comes from the tiniest quantity among the leaves. No proof rests on it.
        """
        bits = max(node._tiniest_bits() for node in self.bottom_up())
        return _LEAST_AGREEMENT_BITS + int(bits)

    # What the subclasses override.

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the node's number in the field ``balls``, given balls around its inputs."""
        raise NotImplementedError

    def _own_data(self) -> object:
        """Return the one field that the subclass adds, or None if it adds none."""
        return None

    def _data_key(self) -> Hashable:
        """Return a key that tells the node's own data from that of others of its class."""
        return self._own_data()

    def _tiniest_bits(self) -> int:
        """Estimate the leading zero bits of the tiniest quantity in the node's own data."""
        return 0


@dataclass(eq=False, repr=False)
class RationalNode(Node):
    """The rational number ``value``."""

    stored_kind = "rational"
    value: Rational

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return a ball around the rational."""
        return balls(self.value)

    def _own_data(self) -> Rational:
        """Return the rational."""
        return self.value

    def _tiniest_bits(self) -> int:
        """Return twice the bits of the height: fractions of that height can be so close."""
        return int(2 * self.value.height().nbits())


@dataclass(eq=False, repr=False)
class RootOfUnityNode(Node):
    """The root of unity exp(πi·``angle``), where 0 < angle < 2."""

    stored_kind = "unity"
    angle: Rational

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return a ball around the root of unity."""
        return balls(self.angle).exppii()

    def _own_data(self) -> Rational:
        """Return the angle."""
        return self.angle


class PiNode(Node):
    """The number π."""

    stored_kind = "pi"

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return a ball around π."""
        return balls.pi()


@dataclass(eq=False, repr=False)
class GammaNode(Node):
    """The value of Γ at ``argument``, a fraction between 0 and 1."""

    stored_kind = "gamma"
    argument: Rational

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return a ball around the value of Γ."""
        return balls(balls.base().gamma(self.argument))

    def _own_data(self) -> Rational:
        """Return the argument of Γ."""
        return self.argument


@dataclass(eq=False, repr=False)
class AlgebraicNode(Node):
    """The element ``number`` of ``QQbar`` or ``AA``."""

    stored_kind = "algebraic"
    number: Algebraic

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return a ball around the algebraic number."""
        return ball(self.number, balls.precision())

    def _own_data(self) -> Algebraic:
        """Return the algebraic number."""
        return self.number

    def _data_key(self) -> Hashable:
        """Return what names a CM value, or else the number's ``id``: its own hash is slow."""
        descriptor = origin(self.number)
        if isinstance(descriptor, CMDescriptor):
            return descriptor.function.name, descriptor.form, descriptor.factor
        return id(self.number)

    def _tiniest_bits(self) -> int:
        """Bound the leading zero bits of the CM values from which the number was computed."""
        return formula_of(self.number).cancellation_bits()


@dataclass(eq=False, repr=False)
class ModularNode(Node):
    """The value ``value`` of a modular form at a CM point."""

    stored_kind = "modular"
    value: ModularFormValue

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return a ball around the value of the modular form."""
        return self.value.ball(balls.precision())

    def _own_data(self) -> ModularFormValue:
        """Return the modular form and its point."""
        return self.value

    def _tiniest_bits(self) -> int:
        """Bound the leading zero bits of the first powers of the nome."""
        return 16 * isqrt(-discriminant(self.value.form))


class AdditionNode(Node):
    """The sum of the inputs."""

    stored_kind = "sum"

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the sum of the balls ``inputs``."""
        return sum(inputs)


class MultiplicationNode(Node):
    """The product of the inputs."""

    stored_kind = "product"

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the product of the balls ``inputs``."""
        return prod(inputs)


@dataclass(eq=False, repr=False)
class PowerNode(Node):
    """The principal power of one input. Under a root, the input is not zero or negative."""

    stored_kind = "power"
    exponent: Rational

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the principal power of the one ball in ``inputs``."""
        return principal_power(inputs[0], self.exponent)

    def _own_data(self) -> Rational:
        """Return the exponent."""
        return self.exponent


class ConjugateNode(Node):
    """The complex conjugate of one input."""

    stored_kind = "conjugate"

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the complex conjugate of the one ball in ``inputs``."""
        return inputs[0].conjugate()


class RealPartNode(Node):
    """The real part of one input."""

    stored_kind = "real"

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the real part of the one ball in ``inputs``."""
        return balls(inputs[0].real())


class AbsoluteValueNode(Node):
    """The absolute value of one input, which is not zero."""

    stored_kind = "abs"

    def _evaluate(self, balls: Parent, inputs: list[ComplexBall]) -> ComplexBall:
        """Return the absolute value of the one ball in ``inputs``."""
        return balls(inputs[0].abs())


_CLASS_OF_STORED_KIND = {subclass.stored_kind: subclass for subclass in Node.__subclasses__()}


def from_steps(steps: list[_StoredStep]) -> Node:
    """Return the tree that was stored as ``steps``, a list of its nodes from the bottom up."""
    nodes: list[Node] = []
    for kind, data, places, is_real, size in steps:
        own_fields = () if data is None else (data,)
        inputs = tuple(nodes[place] for place in places)
        node = _CLASS_OF_STORED_KIND[kind](*own_fields, inputs=inputs, is_real=is_real, size=size)
        nodes.append(node.intern())
    return nodes[-1]


# Leaves.


def rational(value: Rational | int) -> Node:
    """Return the leaf of the rational number ``value``."""
    return RationalNode(QQ(value), is_real=True).intern()


ZERO = rational(0)
ONE = rational(1)
PI = PiNode(is_real=True).intern()


def root_of_unity(angle: Rational) -> Node:
    """Return the leaf of exp(πi·angle)."""
    angle = QQ(angle) - 2 * (QQ(angle) / 2).floor()
    if angle.denominator() == 1:
        return rational(1 if angle == 0 else -1)
    return RootOfUnityNode(angle).intern()


def gamma_value(argument: Rational) -> Node:
    """Return the leaf of Γ(argument), for a fraction between 0 and 1."""
    return GammaNode(argument, is_real=True).intern()


def algebraic(number: Algebraic, has_formula: bool = False) -> Node:
    """
    Return the leaf of an algebraic number.

    ``has_formula`` says that its formula in radicals is at hand. Then even a rational number stays
    an algebraic leaf, so that it can print as a cube, for example.
    """
    if not has_formula:
        value = rational_value(number)
        if value is not None:
            return rational(value)
    descriptor = origin(number)
    is_in_aa = isinstance(number, AlgebraicReal) or number.parent() is AA
    is_real = is_in_aa or not descriptor.is_complex()
    return AlgebraicNode(number, is_real=is_real, size=1 if has_formula else _SLOW_SIZE).intern()


def modular(value: ModularFormValue) -> Node:
    """Return the leaf of the value of a modular form."""
    if value.vanishes_by_symmetry():
        return ZERO
    size = 1 if value.has_quick_formula() else _SLOW_SIZE
    return ModularNode(value, is_real=value.has_real_series(), size=size).intern()


# Operations.


def _combine(
    node_class: type[AdditionNode | MultiplicationNode],
    operands: Sequence[Node],
    fold: Callable[..., Rational],
) -> Node:
    """Return the sum or product of ``operands``. ``fold`` joins the rationals among them."""
    value = fold(node.value for node in operands if isinstance(node, RationalNode))
    constant = rational(value)
    inputs = tuple(node for node in operands if not isinstance(node, RationalNode))
    if not inputs or (node_class is MultiplicationNode and constant is ZERO):
        return constant
    neutral_element = fold(())
    if value != neutral_element:
        inputs = (*inputs, constant)
    if len(inputs) == 1:
        return inputs[0]
    return node_class(inputs=inputs, is_real=all(node.is_real for node in inputs)).intern()


def total(*terms: Node) -> Node:
    """Return the sum of the ``terms``."""
    return _combine(AdditionNode, terms, sum)


def product(*factors: Node) -> Node:
    """Return the product of the ``factors``."""
    return _combine(MultiplicationNode, factors, prod)


def negative(x: Node) -> Node:
    """Return −x."""
    return product(rational(-1), x)


def difference(x: Node, y: Node) -> Node:
    """Return x − y."""
    return ZERO if x is y else total(x, negative(y))


def power(base: Node, exponent: Rational | int) -> Node:
    """
    Return the principal power ``base``^``exponent``.

    The caller must know that it does not divide by zero, and takes no root of zero or of a negative
    number. ``_decisions.principal_power`` takes any base.
    """
    exponent = QQ(exponent)
    if exponent == 0:
        return ONE
    if exponent == 1 or base is ONE:
        return base
    if exponent.denominator() == 1:
        if isinstance(base, RationalNode):
            return rational(base.value**exponent)
        if isinstance(base, RootOfUnityNode):
            return root_of_unity(base.angle * exponent)
    size = int(1 + base.size + abs(exponent).floor() // EXPONENT_PER_NODE)
    return PowerNode(exponent, inputs=(base,), is_real=base.is_real, size=size).intern()


def conjugate(x: Node) -> Node:
    """Return the complex conjugate of x."""
    if x.is_real:
        return x
    if isinstance(x, ConjugateNode):
        return x.inputs[0]
    return ConjugateNode(inputs=(x,)).intern()


def real_part(x: Node) -> Node:
    """Return the real part of x."""
    return x if x.is_real else RealPartNode(inputs=(x,), is_real=True).intern()


def imaginary_part(x: Node) -> Node:
    """Return the imaginary part of x, as the real part of −ix."""
    if x.is_real:
        return ZERO
    minus_i = root_of_unity(QQ((-1, 2)))
    return real_part(product(minus_i, x))


def absolute_value(x: Node) -> Node:
    """Return |x|, for an x that is not zero. ``_decisions.absolute_value`` takes any x."""
    return AbsoluteValueNode(inputs=(x,), is_real=True).intern()
