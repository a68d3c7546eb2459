"""CM points: quadratic forms, their orbits under SL₂(Z), and reading τ."""
