"""Scripts with which PARI/GP checks solutions, sharing no code with this package."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from .._algebra.fields import as_polynomial
from .._runtime.progress import progress
from .._runtime.sage_names import NumberFieldElement, Polynomial
from ..points._marked import MarkedPeriod, Selection, marked_period
from ..systems import _six
from ..values._qqbar.cm_value import integer_polynomial_of
from ._exact_map import Conjugate, ExactMap, Family

_PLAIN_UP_TO = 12  # the degree of a field past which monic polynomials have huge coefficients
_SMALL = 20_000  # characters; a script of this length fits gp's default stack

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
# A class counts with Hurwitz's weight, times the number of its λ that are in normal form.
_WHOLE = r"""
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
_STACK = "if(default(parisizemax) < 2^32, default(parisizemax, 2^32));\n"
_CLOSING = 'print("all checks passed"))}\ndefault(recover, 1);\n'


def _simple_factors(system: int) -> list[str]:
    names = {_six.ZERO: "x", _six.ONE: "(x-1)", _six.LAMBDA: "(x-lambda)"}
    return ["*".join(map(names.__getitem__, part)) or "1" for part in _six.simple_points(system)]


def _element(value: NumberFieldElement) -> str:
    denominator = value.denominator()
    text = str(as_polynomial(value * denominator).change_variable_name("a"))
    return text if denominator == 1 else f"({text})/{denominator}"


def _polynomial(f: Polynomial) -> str:
    def term(n: int) -> str:
        factors = [f"({_element(f[n])})"] * (f[n] != 1 or n == 0)
        return "*".join(factors + ["x" if n == 1 else f"x^{n}"] * (n > 0))

    return " + ".join(term(n) for n in range(f.degree(), -1, -1) if f[n]) if f != 1 else "1"


def _definitions(comment: str, conjugate: Conjugate, periods: Sequence[MarkedPeriod]) -> str:
    exact, field = conjugate.exact, conjugate.exact.number_field
    degree, trace, _ = exact.period
    rows = ", ".join(str([period.trace, *period.form]) for period in periods)
    lines = [
        rf"\\ {comment}",
        f"D = {degree}; t = {-trace if conjugate.mirrored else trace};",
        f"number = {exact.period.system}; rows = [{rows}];",
        f"T = {field.polynomial.change_variable_name('y')};",
        "a = Mod(y, T);",
        f"lambda = {_element(exact.lam)};",
        f"mu = {_element(conjugate.multiplier())};",
    ]
    if field.polynomial.degree() <= _PLAIN_UP_TO:
        lines += [f"{name} = {_polynomial(f)};" for name, f in zip("ABCE", exact.polynomials)]
    else:
        lines.append(r"w = 1/Mod(D*deriv(T), T); \\ this common factor keeps the numbers short")
        lines += [f"{name} = w*({_polynomial(f)});" for name, f in zip("ABCE", exact.scaled)]
    lines.append(
        " ".join(f"f{i} = {f};" for i, f in enumerate(_simple_factors(exact.period.system)))
    )
    return "\n".join(["", *lines, "certify();", ""])


def certificate(
    parts: Iterable[tuple[str, Conjugate, Sequence[MarkedPeriod]]], end: str = ""
) -> str:
    """Return one script for these solutions, each under its comment and with its periods."""
    blocks = [_definitions(*part) for part in parts]
    stack = _STACK if sum(map(len, blocks)) > _SMALL else ""
    table = ",\n    ".join(f"[{', '.join(_simple_factors(system))}]" for system in _six.IMAGES)
    return "".join([_OPENING.format(stack=stack, table=table), *blocks, end, _CLOSING])


def certificate_of_list(
    solutions: Sequence[Any], degree: int, system: int | None, part: Selection
) -> str:
    """Return a script with a block for each set of conjugates, which shows none is missing."""
    groups: dict[ExactMap, dict[int, MarkedPeriod]] = defaultdict(dict)
    families = cache(Family)
    for row, solution in enumerate(progress(solutions, "maps"), 1):
        period, lam = marked_period(solution), solution.lambda_invariant()
        family = families(period.degree, abs(period.trace), integer_polynomial_of(lam))
        groups[family.conjugate(period).exact][row] = period
    parts = (
        (
            f"System {exact.period.system}, rows {', '.join(map(str, rows))}: one for each "
            "embedding of the field, with -mu where the trace is -t",
            Conjugate(exact, 0, False),
            list(rows.values()),
        )
        for exact, rows in groups.items()
    )
    systems = [system] if system else list(_six.system_numbers(degree))
    every = f"[-sqrtint({4 * degree - 1})..sqrtint({4 * degree - 1})]"
    traces = every if part.trace is None else [part.trace]
    disc = 0 if part.discriminant is None else part.discriminant or 1  # no curve has 0 or 1
    whole = _WHOLE.format(degree=degree, systems=systems, traces=traces, disc=disc)
    scope = f"all solutions of degree {degree}{part.text()}, in the systems {str(systems)[1:-1]}"
    return rf"\\ This covers {scope}." + "\n" + certificate(parts, whole)
