"""λ, j and singular moduli at a CM point: conjugates, minimal polynomials, fields, radicals."""
