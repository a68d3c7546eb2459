"""Numbers, CM points and solutions as plain data for JSON. A number that can be large is text."""

from __future__ import annotations

from ..._algebra.plain_data import Data, strings
from ..._algebra.polynomials import primitive_part
from ..._runtime.sage_names import ComplexBall, Element, Expression
from ...points import _forms
from ...points._marked import marked_period
from ...points.orbits import CMPoint
from ...values._display import decimal_texts
from ...values.arithmetic._digits import ball_texts

FORMAT_VERSION = 1


def document(command: str, data: Data) -> Data:
    """Return the whole JSON output of a command: the format's version, its name, and ``data``."""
    return {"format_version": FORMAT_VERSION, "command": command, **data}


def decimal_data(value: Element, digits: int) -> Data:
    """Return the JSON fields ``real`` and ``imag`` of a number or a ball, with these digits."""
    if isinstance(value, ComplexBall):
        real, imag = ball_texts(value, digits)
    else:
        real, imag = decimal_texts(value, digits)
    return {"real": real, "imag": imag}


def number_data(value: Element, digits: int, radicals: Expression | None = None) -> Data:
    """
    Return the JSON object of a number: its digits, its minimal polynomial and its ``radicals``.

    A ball or a closed form gets no polynomial.
    """
    data = decimal_data(value, digits)
    if isinstance(value, (ComplexBall, Expression)):
        data["minimal_polynomial"] = None
    else:
        data["minimal_polynomial"] = strings(primitive_part(value.minpoly()).list())
    data["radicals"] = None if radicals is None else str(radicals)
    return data


def period_data(form: _forms.Form) -> Data:
    """Return the JSON fields of a quadratic form: its root τ, coefficients and discriminant."""
    return {
        "tau": _forms.tau_cell(form).text,
        "form": strings(form),
        "discriminant": _forms.order_discriminant(form),
    }


def point_data(point: CMPoint) -> Data:
    """Return the JSON fields of a CM point or a solution: its system, multiplier and period."""
    period = marked_period(point)
    return {
        "system": int(point.system()),
        "trace": int(point.trace()),
        "multiplier": _forms.tau_cell(period.multiplier).text,
        **period_data(period.form),
        "conductor": int(point.conductor()),
    }
