"""General algebra: balls, polynomials, fields, and j as a function of λ. There is no CM theory."""
