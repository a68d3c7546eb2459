"""Exact questions about numbers that Sage has computed from CM values."""
