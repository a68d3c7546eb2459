"""From τ to nτ: modular polynomials, and the neighbours of a λ or a j."""
