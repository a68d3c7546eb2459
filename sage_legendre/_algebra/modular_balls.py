"""Balls around the values of classical modular forms and functions, at a ball around τ."""

from __future__ import annotations

from .._runtime.sage_names import QQ, ComplexBall, Rational
from .balls import root_of_unity


def theta(n: int, tau: ComplexBall) -> ComplexBall:
    """Enclose Jacobi's theta constant θₙ(τ), with the nome exp(πiτ)."""
    return tau.parent().zero().jacobi_theta(tau)[n - 1]


def eisenstein(k: int, tau: ComplexBall) -> ComplexBall:
    """Enclose the Eisenstein series E_k(τ) = 1 + …, for an even weight k above 2."""
    lattice_sum = tau.eisenstein(k // 2 - 1)[-1]  # the last of G₄, G₆, …, G_k
    return lattice_sum / (2 * tau.parent()(k).zeta())


def completed_e2(tau: ComplexBall) -> ComplexBall:
    """Enclose E₂*(τ) = E₂(τ) − 3/(π·Im τ), which transforms as a modular form of weight 2."""
    field = tau.parent()
    half_quasi_period = (field.one() / 2).elliptic_zeta(tau)  # this is π²·E₂/6
    return (6 * half_quasi_period / field.pi() - 3 / tau.imag()) / field.pi()


def weber(which: int, tau: ComplexBall, eta: ComplexBall | None = None) -> ComplexBall:
    """Enclose Weber's f, f₁ or f₂, for ``which`` 0, 1 or 2. A caller that has η(τ) may pass it."""
    field = tau.parent()
    if eta is None:
        eta = tau.modular_eta()
    if which == 0:
        return ((tau + 1) / 2).modular_eta() * root_of_unity(-1, 48, field) / eta
    if which == 1:
        return (tau / 2).modular_eta() / eta
    return (2 * tau).modular_eta() * field(2).sqrt() / eta


def weber_triple(tau: ComplexBall) -> tuple[ComplexBall, ComplexBall, ComplexBall]:
    """
    Enclose Weber's f, f₁ and f₂ at a τ in the fundamental domain, for the price of one.

    They satisfy f⁸ = f₁⁸ + f₂⁸ and f·f₁·f₂ = √2, so f⁸ solves a quadratic equation over f₂⁸. In
    this domain f⁸ and f₁⁸ have positive real parts, so the principal roots are the right ones.
    """
    sqrt_2 = root_of_unity(1, 8, tau.parent()).real() << 1
    f2 = (2 * tau).modular_eta() * sqrt_2 / tau.modular_eta()
    f2_to_the_8 = f2**8
    discriminant = f2_to_the_8 * f2_to_the_8 + 64 / f2_to_the_8
    f_to_the_8 = (f2_to_the_8 + discriminant.sqrt()) >> 1
    f = f_to_the_8.sqrt().sqrt().sqrt()
    f1 = sqrt_2 / (f * f2)
    return f, f1, f2


def siegel_translates_times_eta(
    r1: Rational, r2: Rational, tau: ComplexBall
) -> dict[tuple[int, int], ComplexBall]:
    """
    Enclose η times Siegel's g at (r₁ + s/2, r₂ + t/2), for each key (s, t) of zeros and ones.

    With z = r₁τ + r₂, we have η·g_(r₁, r₂) = i·exp(πi·r₁z)·θ₁(z, τ). A shift of z by a half period
    turns θ₁ into one of the other theta functions, and Arb evaluates all four at once.
    """
    field = tau.parent()
    z = r1 * tau + r2
    exponential = (r1 * z + QQ((1, 2))).exppii()
    theta_1, theta_2, theta_3, theta_4 = z.jacobi_theta(tau)
    return {
        (0, 0): exponential * theta_1,
        (0, 1): exponential * theta_2 * field(r1 / 2).exppii(),
        (1, 0): exponential * theta_4 * field((1 - r2) / 2).exppii(),
        (1, 1): exponential * theta_3 * field((r1 - r2) / 2 + QQ((1, 4))).exppii(),
    }
