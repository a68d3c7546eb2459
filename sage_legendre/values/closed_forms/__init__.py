"""
Closed forms: exact numbers in radicals, π and Γ that Sage takes for symbolic expressions.

A closed form (``_expression``) holds the tree of operations that built it (``_tree``). Its digits
come from balls around that tree. Its equations are decided (``_decisions``, ``_relations``) from
its expansion in π and η (``_expansion``). Its formula (``_writing``) is only the text that it
prints as.
"""
