"""
Exact questions about numbers that Sage has computed from CM values.

``_from_qqbar`` reads such a number into a formula, as defined in ``_formula``. ``_questions`` then
picks a proof: multiplying out (``_identities``), balls, or all formal conjugates in their module.
"""
