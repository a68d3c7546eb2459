"""Sage's graphics, apart from the rest so that only pictures load them."""

# ruff: noqa: F401, I001
from . import _sage  # loads the top-level module first

from sage.plot.arc import arc
from sage.plot.circle import circle
from sage.plot.complex_plot import ComplexPlot
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d
