"""The periods of the paper's table, in its order. The values there are computed, not stored."""

PERIODS = (
    "sqrt(-2)",
    "sqrt(-3)",
    "(1+sqrt(-7))/2",
    "2*I",
    "2*sqrt(-2)",
    "2*sqrt(-3)",
    "sqrt(-7)",
    "4*I",
    "(-1+2*sqrt(-2))/3",
    "3*I",
    "(1+3*I)/2",
    "(1+sqrt(-15))/4",
    "(1+sqrt(-15))/2",
)
