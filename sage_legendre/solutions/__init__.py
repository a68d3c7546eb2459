"""
The solutions (h, λ) of the paper's six systems.

- ``system`` shows a system, and ``solve`` lists the solutions of a degree, as a ``listing``.
- ``solution`` is one pair (h, λ). Its methods draw on ``_critical_points``, ``_exact_map``,
  ``_reduction`` and ``_certificate``.
- ``identify`` goes the other way, from a rational map to its solution.
"""
