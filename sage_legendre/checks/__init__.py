"""Comparison with Sage's class polynomials and values of j, and with the paper's table."""
