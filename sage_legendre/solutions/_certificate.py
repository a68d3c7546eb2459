"""
Certificates: scripts with which PARI/GP checks solutions, sharing no code with this package.

A script opens by defining the function ``certify``. Then comes a block for each set of conjugate
solutions, which defines their field, λ, μ and A, B, C, E, and calls that function. The script of a
list ends by counting the solutions, to show that none is missing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple, Protocol

from .._algebra.fields import as_polynomial
from .._runtime.progress import progress
from .._runtime.sage_names import Algebraic, NumberFieldElement, Polynomial
from ..points._marked import HasMarkedPeriod, MarkedPeriod, Selection, marked_period
from ..systems import _six
from ..values._qqbar.cm_value import integer_polynomial_of
from ._exact_map import ConjugateSolutions, EmbeddedMap, ExactMap

_PLAIN_UP_TO = 12  # the degree of a field past which monic polynomials have huge coefficients
_FITS_DEFAULT_STACK = 20_000  # characters; a longer script raises the limit of gp's stack

_OPENING = r"""\\ The curve y^2 = x(x-1)(x-lambda) has an endomorphism mu of degree D and trace t,
\\ with the map h on the x-line. Piped into gp -q, this ends with status 0 only if all is true.
\\ A row [u, a, b, c] is a conjugate solution, of trace u, at tau = (-b + sqrt(b^2 - 4ac))/2a.
{stack}default(recover, 0); \\ from here on, any error ends gp with status 1
{{if(1, \\ one statement, so that a script that is cut short is an error too
x = 'x; y = 'y; found = List();
check = ((ok, claim) -> if(!ok, error("false: ", claim)));
certify = (() ->
  check(polisirreducible(T), "T is irreducible");
  check(lambda != 0 && lambda != 1, "the curve is smooth");
  check(t^2 < 4*D && mu^2 - t*mu + D == 0, "mu has trace t and norm D");
  check([f0, f1, f2, f3] == [{table}][number],
    "the system has this number");
  check([pollead(f, x) | f <- [A, B, C, E]] == [1, 1, 1, 1], "A, B, C, E are monic");
  k = 1/mu^2; P = k*f0*A^2; Q = f1*B^2;
  check(P - Q == k*f2*C^2, "the first identity");
  check(P - lambda*Q == k*f3*E^2, "the second identity");
  check(poldegree(P, x) == D && poldegree(Q, x) == D - 1, "P and Q have degrees D and D - 1");
  check(poldegree(gcd(f0*A, f1*B), x) == 0, "h has degree D");
  h = (z -> subst(P, x, z)/subst(Q, x, z));
  \\ lambda and mu^2 fix h, so each root of M stands for another solution
  my(M = minpoly(Mod(lambda + 1000003*mu^2, T)), zeros, hit = List());
  localbitprec(256 + 16*sqrtint(D)); zeros = polroots(M);
  for(i = 1, #rows, my([u, a, b, c] = rows[i], w = sqrt(b^2 - 4*a*c), tau = (w - b)/(2*a));
    check(a > 0 && abs(u) == abs(t) && b^2 - 4*a*c == t^2 - 4*D, "tau has this multiplier");
    my(v = (weber(tau, 2)/weber(tau))^8, size = min(abs(v), abs(1 - v)));
    my(near = select(z -> abs(z - 1000003*((u + w)/2)^2 - v) < 10^-30*size, zeros, 1));
    check(#near == 1, "lambda is lambda(tau) to 30 digits"); listput(hit, near[1]));
  check(#Set(hit) == #rows, "the rows are distinct");
  listput(found, [D, number, abs(t), M, rows]));
"""
# Checks that the list is complete. Each class of quadratic forms counts with Hurwitz's weight,
# times the number of the λ of its curve that are in normal form.
_COMPLETENESS = r"""
systems = {systems}; traces = {traces}; disc = {disc}; \\ 0 stands for every discriminant
belongs = (r -> setsearch(traces, r[1]) && (!disc || r[3]^2 - 4*r[2]*r[4] == disc*gcd(r[2..4])^2));
check(#Set([s[3..4] | s <- found]) == #found, "the solutions are distinct");
foreach(found, s, check(s[1] == {degree} && setsearch(systems, s[2]), "all belong here");
  check(#select(belongs, s[5]) == #s[5], "all rows belong here");
  check(#s[5]*if(setsearch(traces, -s[5][1][1]), 1, 2) == poldegree(s[4]), "each has its row"));
foreach(traces, u, my(N = 4*{degree} - u^2, classes = [0, 0, 0]);
  if(N > 0, fordiv(N, f, my(d = -N/f^2);
    if(denominator(d) == 1 && d % 4 < 2 && (!disc || d == disc),
      classes[if(u % 2, 3, 1 + f % 2)] += qfbclassno(d)/if(d == -3, 3, d == -4, 2, 1))));
  foreach(systems, n, check(vecsum([#[r | r <- s[5], r[1] == u] | s <- found, s[2] == n])
    == [6, 2, 3, 6, 2, 1][n]*classes[(n - 1) % 3 + 1], "the list is whole")));
"""
_RAISE_STACK_LIMIT = "if(default(parisizemax) < 2^32, default(parisizemax, 2^32));\n"
_CLOSING = 'print("all checks passed"))}\ndefault(recover, 1);\n'


class CertificateBlock(NamedTuple):
    """One block of a script: a comment, a map, and the periods of the conjugates that it covers."""

    comment: str
    embedded_map: EmbeddedMap
    periods: Sequence[MarkedPeriod]


class _HasLambda(HasMarkedPeriod, Protocol):
    """A ``LegendreSolution``. Its module imports this one, so the class cannot be named here."""

    def lambda_invariant(self) -> Algebraic:
        """Return λ, as a CM value."""


def certificate(blocks: Iterable[CertificateBlock], final_checks: str = "") -> str:
    """Return the script that checks these ``blocks``, and then runs the text ``final_checks``."""
    block_texts = [_block_text(block) for block in blocks]
    is_long = sum(map(len, block_texts)) > _FITS_DEFAULT_STACK
    table_rows = [f"[{', '.join(_simple_factor_texts(system))}]" for system in _six.IMAGES]
    opening = _OPENING.format(
        stack=_RAISE_STACK_LIMIT if is_long else "", table=",\n    ".join(table_rows)
    )
    return "".join([opening, *block_texts, final_checks, _CLOSING])


def certificate_of_list(
    solutions: Sequence[_HasLambda], degree: int, system: int | None, selection: Selection
) -> str:
    """
    Return the script that checks ``solutions``, and that none of this ``degree`` is missing.

    The claim is restricted to ``selection``, and to ``system`` unless that is ``None``.
    """
    blocks = _blocks_of_conjugates(solutions)
    systems = list(_six.system_numbers(degree)) if system is None else [system]
    if selection.trace is None:
        largest_trace = f"sqrtint({4 * degree - 1})"
        traces = f"[-{largest_trace}..{largest_trace}]"
    else:
        traces = f"[{selection.trace}]"
    if selection.discriminant is None:
        disc = 0  # which the script reads as every discriminant
    elif selection.discriminant == 0:
        disc = 1  # which no curve has either
    else:
        disc = selection.discriminant
    completeness = _COMPLETENESS.format(degree=degree, systems=systems, traces=traces, disc=disc)
    system_list = ", ".join(map(str, systems))
    scope = f"all solutions of degree {degree}{selection.text()}, in the systems {system_list}"
    return rf"\\ This covers {scope}." + "\n" + certificate(blocks, completeness)


def _blocks_of_conjugates(solutions: Sequence[_HasLambda]) -> list[CertificateBlock]:
    """Return a block for each set of ``solutions`` that share one exact map."""
    periods_by_map: dict[ExactMap, dict[int, MarkedPeriod]] = defaultdict(dict)
    shared_conjugates = cache(ConjugateSolutions)
    for row, solution in enumerate(progress(solutions, "maps"), 1):
        period = marked_period(solution)
        polynomial = integer_polynomial_of(solution.lambda_invariant())
        conjugates = shared_conjugates(period.degree, abs(period.trace), polynomial)
        exact_map = conjugates.embedded_map(period).exact_map
        periods_by_map[exact_map][row] = period
    blocks = []
    for exact_map, period_by_row in periods_by_map.items():
        rows = ", ".join(map(str, period_by_row))
        comment = (
            f"System {exact_map.period.system}, rows {rows}: one for each "
            "embedding of the field, with -mu where the trace is -t"
        )
        embedded_map = EmbeddedMap(exact_map, embedding_index=0, is_conjugated=False)
        blocks.append(CertificateBlock(comment, embedded_map, list(period_by_row.values())))
    return blocks


def _block_text(block: CertificateBlock) -> str:
    """Return the lines of GP that define the solution of ``block``, and call ``certify``."""
    exact_map = block.embedded_map.exact_map
    field_polynomial = exact_map.number_field.polynomial
    system = exact_map.period.system
    rows = ", ".join(str([period.trace, *period.form]) for period in block.periods)
    lines = [
        rf"\\ {block.comment}",
        f"D = {exact_map.period.degree}; t = {block.embedded_map.trace()};",
        f"number = {system}; rows = [{rows}];",
        f"T = {field_polynomial.change_variable_name('y')};",
        "a = Mod(y, T);",
        f"lambda = {_element_text(exact_map.lam)};",
        f"mu = {_element_text(block.embedded_map.multiplier())};",
    ]
    if field_polynomial.degree() <= _PLAIN_UP_TO:
        for name, f in zip("ABCE", exact_map.polynomials):
            lines.append(f"{name} = {_polynomial_text(f)};")
    else:
        lines.append(r"w = 1/Mod(D*deriv(T), T); \\ this common factor keeps the numbers short")
        for name, f in zip("ABCE", exact_map.scaled_polynomials):
            lines.append(f"{name} = w*({_polynomial_text(f)});")
    lines.append(" ".join(f"f{i} = {f};" for i, f in enumerate(_simple_factor_texts(system))))
    return "\n".join(["", *lines, "certify();", ""])


def _simple_factor_texts(system: int) -> list[str]:
    """Return f0, f1, f2 and f3 of ``system``, as text for GP."""
    linear_factors = {_six.ZERO: "x", _six.ONE: "(x-1)", _six.LAMBDA: "(x-lambda)"}
    return [
        "*".join(linear_factors[point] for point in points) or "1"
        for points in _six.simple_points(system)
    ]


def _element_text(value: NumberFieldElement) -> str:
    """Return ``value`` as text for GP: a polynomial in the generator a, over one denominator."""
    denominator = value.denominator()
    numerator = as_polynomial(value * denominator).change_variable_name("a")
    if denominator == 1:
        return str(numerator)
    return f"({numerator})/{denominator}"


def _polynomial_text(f: Polynomial) -> str:
    """Return the polynomial ``f`` in x over a number field, as text for GP."""
    if f == 1:
        return "1"
    terms = []
    for n in range(f.degree(), -1, -1):
        coefficient = f[n]
        if not coefficient:
            continue
        factors = []
        if coefficient != 1 or n == 0:
            factors.append(f"({_element_text(coefficient)})")
        if n > 0:
            factors.append("x" if n == 1 else f"x^{n}")
        terms.append("*".join(factors))
    return " + ".join(terms)
