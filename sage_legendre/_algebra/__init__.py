"""j(λ) and S₃, balls, fields and polynomials. No CM theory lives here."""
