"""
The six polynomial systems of Filom's paper, and the algorithms that solve them.

- ``_six`` writes the systems of Theorem 1, and solves them as printed.
- ``_two_unknowns`` reduces them to equations in two unknowns, whatever the degree.
- ``_elimination`` and ``_lifting`` solve those equations, and return class polynomials.
- ``_cycles`` solves a chain of small systems in place of one large system.

None of these modules evaluates a modular function.
"""
