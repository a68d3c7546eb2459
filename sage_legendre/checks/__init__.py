"""Comparison with Sage's class polynomials and ``elliptic_j``, and with the paper's table."""
