"""The six systems, their reduction to two unknowns, and elimination."""
