"""Independent references that several test files share."""

import operator
import subprocess
import sys

import mpmath
from sage_session import (
    QQ,
    ComplexBallField,
    ComplexField,
    ComplexIntervalField,
    QQbar,
    parent,
    pari,
)

BITS = 400
CB = ComplexBallField(BITS)


def as_float(value, field):
    """Convert at full precision. Sage 9.5 can take a 64-bit interval in ``QQbar`` for exact."""
    if parent(value) is QQbar:
        value = value.interval_fast(ComplexIntervalField(2 * field.precision()))
    return field(value)


def pari_lambda(tau, bits=BITS):
    """λ from PARI's Weber functions, which share no code with Arb."""
    field = ComplexField(bits + 100)
    z = pari(as_float(tau, field))
    return field((z.weber(2, precision=bits + 100) / z.weber(0, precision=bits + 100)) ** 8)


def pari_j(tau, bits=BITS):
    field = ComplexField(bits + 100)
    return field(pari(as_float(tau, field)).ellj(precision=bits + 100))


def close(value, reference, bits=BITS - 60):
    """Compare relative to the reference, or absolutely where that is zero."""
    field = ComplexField(bits + 100)
    value, reference = field(value), field(reference)
    scale = abs(reference) if abs(reference) > field.base_ring()(2) ** -bits else 1
    return abs(value - reference) <= scale * field.base_ring()(2) ** -bits


def evaluate_radicals(expression, digits=400):
    """Evaluate with mpmath, allowing only rationals, I, arithmetic and rational powers."""

    def rational(number):
        number = QQ(number)
        return mpmath.mpf(int(number.numerator())) / int(number.denominator())

    def walk(node):
        operation, operands = node.operator(), node.operands()
        if operation is None:
            number = node.pyobject()
            assert number.parent().is_exact()
            return mpmath.mpc(rational(number.real()), rational(number.imag()))
        if operation is operator.pow:
            return mpmath.power(walk(operands[0]), rational(operands[1].pyobject()))
        combine = {"add_vararg": mpmath.fsum, "mul_vararg": mpmath.fprod}[operation.__name__]
        return combine([walk(operand) for operand in operands])

    with mpmath.workdps(digits):
        value = mpmath.mpc(walk(expression))
        return ComplexField(4 * digits)(str(value.real), str(value.imag))


def python(*arguments, **options):
    """Run this Python in a new process."""
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
