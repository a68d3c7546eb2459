"""
The parameters of GLV for one subgroup of prime order r, which ``glv_parameters`` returns.

They use the endomorphism φ of least degree, the map ψ of ``_conjugation``, or both. These are the
*generators*. A scalar is split into one part for each of the first few monomials in them.
"""

from __future__ import annotations

from ..._algebra.plain_data import Data, strings
from ..._runtime.arguments import checked_integer, quote
from ..._runtime.long_calls import long_call
from ..._runtime.sage_names import (
    SR,
    ZZ,
    CurvePoint,
    Element,
    Integer,
    SageMatrix,
    SageObject,
    cached_method,
    matrix,
)
from ..._runtime.typesetting import Displayed, Entry, Equation, Table, cell
from ..._storage import Stored, stored_as
from ...maps._hom.base import ExplicitIsogeny
from ...maps._hom.frobenius import Frobenius
from ...maps._hom.isomorphisms import identity_of
from .._presentation import Presentation
from ..models._curve import Curve, Point, map_coefficients
from ..models._isogeny import Map, formula_entries
from . import _subgroup, _vectors
from ._lattice import RelationLattice, monomial_images, monomials
from ._python_module import MapAfterPower, module_text

_NO_SUBGROUP_TEST = "the endomorphisms do not tell this subgroup from the others"


class GLVParameters(Displayed, SageObject):
    r"""
    Endomorphisms, their eigenvalues on a subgroup, and the lattice that splits scalars into parts.

    This is what :func:`~sage_legendre.glv_parameters` returns.

    EXAMPLES::

        sage: from sage_legendre import glv_parameters
        sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).decompose(5000)
        (40, -3)
    """

    def __init__(
        self,
        phi: ExplicitIsogeny,
        r: int,
        eigenvalue: int,
        second: tuple[ExplicitIsogeny, int] | None = None,
        rho: ExplicitIsogeny | None = None,
        model: Curve | Presentation | None = None,
        point: CurvePoint | None = None,
        name: str | None = None,
        dimension: int | None = None,
    ) -> None:
        """
        Hold the first map ``phi``, with its ``eigenvalue`` on a subgroup of prime order ``r``.

        That map is φ, or ψ if there is no φ. If both are used, ``second`` is ψ with its eigenvalue.
        The isogeny ``rho`` follows the conjugation in ψ. The user's curve is ``model``, and a file
        calls it ``name``. The ``point`` generates the subgroup, and ``dimension`` counts the parts.
        """
        self._phi = phi
        self._r = int(r)
        self._eigenvalue = int(eigenvalue)
        self._second = second
        self._rho = rho
        self._point = point
        self._name = name
        if model is None:
            model = phi.domain()
        self._presentation = model if isinstance(model, Presentation) else Presentation(model)
        self._has_phi = second is not None or rho is None
        self._generators = [phi]
        self._generator_eigenvalues = [self._eigenvalue]
        if second is not None:
            psi, psi_eigenvalue = second
            self._generators.append(psi)
            self._generator_eigenvalues.append(psi_eigenvalue)
        self._dimension = dimension or 2 * len(self._generators)
        self._lattice = RelationLattice(self._r, [int(e) for e in self.eigenvalues()])

    def _defining_data(self) -> tuple[object, ...]:
        """Return the constructor's arguments up to ``model``, which equality compares."""
        curve = self._presentation.given
        return self._phi, self._r, self._eigenvalue, self._second, self._rho, curve

    def __reduce__(self) -> Stored:
        return stored_as("glv", *self._defining_data(), self._point, self._name, self._dimension)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GLVParameters) or self._dimension != other._dimension:
            return False
        return self._defining_data() == other._defining_data()

    def __hash__(self) -> int:
        return hash((self._r, self._eigenvalue))

    def _monomial_maps(self) -> list[ExplicitIsogeny]:
        """List the map of each part, on the Weierstrass curve over the absolute field."""
        return monomials(identity_of(self._phi.domain()), self._generators, self._dimension)

    def _table(self) -> Table:
        """Return the table that shows these parameters, with one equation on each line."""
        entries: dict[str, Entry] = {
            "r": self._r,
            "discriminant": self.discriminant(),
            "degree": self._phi.degree(),
            "trace": self._phi.trace(),
        }
        if self._has_phi:
            entries |= formula_entries(self.endomorphism())
        rho = self.conjugate_isogeny()
        if rho is not None:
            entries["psi"] = (
                f"raise x and y to the power {self.conjugating_power()}, then apply these maps"
            )
            entries |= {f"psi {name}": formula for name, formula in formula_entries(rho).items()}
        if self._dimension > 2:
            symbols = [SR.symbol("psi")]
            if self._second is not None:
                symbols.insert(0, SR.symbol("phi"))
            map_names = ", ".join(map(str, monomials(1, symbols, self._dimension)))
            entries[f"eigenvalues of {map_names}"] = self.eigenvalues()
        else:
            entries["eigenvalue"] = self._eigenvalue
        entries["basis"] = tuple(self._lattice.rows)
        entries["bound"] = self.bound()
        notes = (Equation(cell(name), value) for name, value in entries.items())
        return Table("GLV parameters", notes=notes)

    def order(self) -> Integer:
        r"""
        Return the prime order `r` of the subgroup.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7])).order()
            10639
        """
        return ZZ(self._r)

    def endomorphism(self) -> Map:
        r"""
        Return the non-scalar endomorphism `\varphi` of least degree, or `\psi` if none is small.

        OUTPUT: a map, of the type that :func:`~sage_legendre.cm_endomorphisms` returns

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).endomorphism().degree()
            1

        .. SEEALSO:: :meth:`eigenvalue`, :meth:`endomorphisms`
        """
        return self._presentation.user_map(self._phi)

    def discriminant(self) -> Integer:
        r"""
        Return the discriminant of :meth:`endomorphism`. For `\varphi` it is that of the whole ring.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).discriminant()
            -3
        """
        return self._phi.trace() ** 2 - 4 * self._phi.degree()

    def eigenvalue(self) -> Integer:
        r"""
        Return the integer in `[0, r)` as which :meth:`endomorphism` acts on the subgroup.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(10477), [0, 7])
            sage: glv, P = glv_parameters(E, 10639), E.gens()[0]
            sage: glv.endomorphism()(P) == glv.eigenvalue() * P
            True
        """
        return ZZ(self._eigenvalue)

    def endomorphisms(self) -> tuple[Map, ...]:
        r"""
        Return one map for each part: `1, \varphi, \psi, \varphi\psi, \psi^2, \dots`.

        Without `\varphi`, they are the powers of `\psi`.

        OUTPUT: a tuple of maps, of the type that :func:`~sage_legendre.cm_endomorphisms` returns

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(43^2, "i", modulus=[1, 0, 1]), [0, "i + 2"])
            sage: [phi.degree() for phi in glv_parameters(E, 1933, dimension=4).endomorphisms()]
            [1, 1, 43, 43]
        """
        return tuple(map(self._presentation.user_map, self._monomial_maps()))

    def eigenvalues(self) -> tuple[Integer, ...]:
        r"""
        Return the tuple of the eigenvalues of :meth:`endomorphisms`, as integers in `[0, r)`.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639).eigenvalues()
            (1, 1893)
        """
        products = monomials(1, self._generator_eigenvalues, self._dimension)
        return tuple(ZZ(product % self._r) for product in products)

    def conjugate_isogeny(self) -> Map | None:
        r"""
        Return the isogeny that makes `\psi` when it follows the conjugation of both coordinates.

        The degree of `\psi` itself is too large for formulas. Without `\psi`, this is ``None``.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(43^2, "i", modulus=[1, 0, 1]), [0, "i + 2"])
            sage: glv, P = glv_parameters(E, 1933, dimension=4), E.gens()[0]
            sage: [f(P[0]^43, P[1]^43) for f in glv.conjugate_isogeny().rational_maps()] == list(
            ....:     glv.endomorphisms()[2](P).xy())
            True

        .. SEEALSO:: :meth:`conjugating_power`
        """
        if self._rho is None:
            return None
        power = self.conjugating_power()
        conjugate_model = map_coefficients(self._presentation.model, lambda a: a**power)
        return self._presentation.user_map(self._rho, domain=conjugate_model)

    def conjugating_power(self) -> Integer:
        r"""
        Return the power of the characteristic to which `\psi` raises both coordinates, or 1.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(43^2, "i", modulus=[1, 0, 1]), [0, "i + 2"])
            sage: glv_parameters(E, 1933, dimension=4).conjugating_power()
            43
        """
        if self._rho is None:
            return ZZ.one()
        psi = self._generators[-1]
        return psi.degree() // self._rho.degree()

    @cached_method
    def subgroup_relations(self) -> tuple[tuple[Integer, ...], ...]:
        r"""
        Return the constants of :meth:`in_subgroup`: rows `v` with `\sum v_i \varphi_i(P) = 0`.

        The `\varphi_i` are :meth:`endomorphisms`. It is proven that all rows hold if and only if
        the point lies in the subgroup. There is nearly always one row, of the size of
        :meth:`bound`.

        OUTPUT: a tuple of tuples of integers, which is empty in the rare case that no rows will do

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 1])).subgroup_relations()
            ((6, -7),)
        """
        rows = _subgroup.membership_relations(
            self._generators, self._eigenvalue, self._lattice, self._has_phi
        )
        return tuple(tuple(map(ZZ, row)) for row in rows)

    def in_subgroup(self, point: Point) -> bool:
        r"""
        Tell whether a point lies in the subgroup. A pair that is off the curve does not.

        INPUT:

        - ``point`` -- a point of the curve in its own model, or a pair of coordinates

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(10477), [0, 1])
            sage: glv = glv_parameters(E)
            sage: glv.in_subgroup(glv.point()), glv.in_subgroup(E(0, 1)), glv.in_subgroup((1, 1))
            (True, False, False)

        .. SEEALSO:: :meth:`subgroup_relations`, :meth:`clear_cofactor`
        """
        if not self.subgroup_relations():
            raise ValueError(_NO_SUBGROUP_TEST)
        if not isinstance(point, (Element, tuple, list)) and point is not None:
            raise TypeError(f"give a point or a pair, not {quote(point)}")
        try:
            internal_point = self._presentation.internal_point(point)
        except ValueError:
            return False
        images = monomial_images(internal_point, self._generators, self._dimension)
        sums = (_subgroup.linear_combination(row, images) for row in self.subgroup_relations())
        return all(total.is_zero() for total in sums)

    @cached_method
    def cofactor_relation(self) -> tuple[Integer, ...]:
        r"""
        Return short `c_i` such that `\sum c_i \varphi_i` sends the whole group onto the subgroup.

        The `\varphi_i` are :meth:`endomorphisms`. The result is proven. It is empty in the rare
        case that they do not tell the subgroup from the others.

        OUTPUT: a tuple of integers

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 1])).cofactor_relation()
            (2, -8)

        .. SEEALSO:: :meth:`clear_cofactor`
        """
        rows = self.subgroup_relations()
        if not rows:
            return ()
        row = _subgroup.clearing_relation(self._generators, self.eigenvalues(), self._r, rows)
        return tuple(map(ZZ, row))

    def clear_cofactor(self, point: Point) -> Point:
        r"""
        Send any point of the curve into the subgroup, by :meth:`cofactor_relation`.

        The map is a homomorphism onto the subgroup, but not the multiplication by the cofactor.

        INPUT:

        - ``point`` -- a point of the curve in its own model, or a pair of coordinates

        OUTPUT: a point of the subgroup, in the curve's own model

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E = EllipticCurve(GF(10477), [0, 1])
            sage: glv = glv_parameters(E)
            sage: max(glv.clear_cofactor(P).order() for P in E.gens()) == glv.order()
            True

        .. SEEALSO:: :meth:`in_subgroup`
        """
        row = self.cofactor_relation()
        if not row:
            raise ValueError(_NO_SUBGROUP_TEST)
        internal_point = self._presentation.internal_point(point)
        images = monomial_images(internal_point, self._generators, self._dimension)
        return self._presentation.user_point(_subgroup.linear_combination(row, images))

    def basis(self) -> SageMatrix:
        r"""
        Return a matrix whose rows are a reduced basis of the relations among the eigenvalues.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv = glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
            sage: [(a + b*glv.eigenvalue()) % 10639 for a, b in glv.basis()]
            [0, 0]
        """
        return matrix(ZZ, self._lattice.rows)

    def decompose(self, k: int) -> tuple[Integer, ...]:
        r"""
        Return short parts `k_i` with `k \equiv \sum k_i e_i \pmod r`, by Babai's rounding.

        INPUT:

        - ``k`` -- an integer

        OUTPUT: a tuple of integers, one for each of the :meth:`eigenvalues` `e_i`

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv = glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
            sage: k1, k2 = glv.decompose(5000)
            sage: (k1 + k2*glv.eigenvalue()) % 10639, max(abs(k1), abs(k2)) < 100
            (5000, True)

        .. SEEALSO:: :meth:`basis`, :meth:`bound`, :meth:`rounding_constants`
        """
        return tuple(map(ZZ, self._lattice.decompose(checked_integer(k, "k"))))

    def bound(self) -> Integer:
        r"""
        Return an integer that no part exceeds in absolute value, for any `k`.

        It is half the largest sum of the absolute values in a column of :meth:`basis`.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv = glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
            sage: glv.bound(), max(abs(part) for k in range(10639) for part in glv.decompose(k))
            (81, 81)
        """
        return ZZ(self._lattice.bound)

    def rounding_constants(self) -> tuple[tuple[Integer, ...], Integer]:
        r"""
        Return integers `g_i` and a shift `s` that split `0 \le k < r` without a division.

        With `c_i = \lfloor (k g_i + 2^{s-1}) / 2^s \rfloor` and the rows `b_i` of :meth:`basis`,
        the parts are `(k, 0, \dots) - \sum c_i b_i`. They are those of :meth:`decompose` for every
        such `k`, so :meth:`bound` holds for them. A `g_i` can be negative.

        OUTPUT: the pair of the tuple of the `g_i`, and `s`

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv = glv_parameters(EllipticCurve(GF(10477), [0, 7]), 10639)
            sage: constants, shift = glv.rounding_constants()
            sage: c = vector((5000*g + 2^(shift - 1)) >> shift for g in constants)
            sage: tuple(vector([5000, 0]) - c * glv.basis()) == glv.decompose(5000)
            True
        """
        return tuple(map(ZZ, self._lattice.constants)), ZZ(self._lattice.shift)

    @long_call
    def python_module(self) -> str:
        r"""
        Return the text of a Python module that multiplies points with these parameters.

        The module imports nothing, and checks its own test vectors when it is run. It is a
        reference for implementers, and is not constant-time.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: E, module = EllipticCurve(GF(10477), [0, 7]), {}
            sage: exec(glv_parameters(E).python_module(), module)
            sage: module["multiply"](int(5000), (int(3), int(731))) == (5000 * E(3, 731)).xy()
            True
        """
        maps = []
        if self._has_phi:
            if isinstance(self._phi, Frobenius):
                identity = self.endomorphisms()[0]
                maps.append(MapAfterPower(identity, self._phi.degree()))
            else:
                maps.append(MapAfterPower(self.endomorphism(), 1))
        rho = self.conjugate_isogeny()
        if rho is not None:
            maps.append(MapAfterPower(rho, self.conjugating_power()))
        return module_text(self._name, self._presentation.given, self._r, maps, plain_data(self))

    def point(self) -> Point:
        r"""
        Return the point of the subgroup that the test vectors use, in the curve's own model.

        EXAMPLES::

            sage: from sage_legendre import glv_parameters
            sage: glv_parameters(EllipticCurve(GF(10477), [0, 7])).point().order()
            10639
        """
        if self._point is None:  # pickles of format 1 hold none
            maps = list(zip(self._monomial_maps(), self.eigenvalues()))
            self._point = _subgroup.eigenvector(maps, self._r)
        return self._presentation.user_point(self._point)


def has_both_maps(parameters: GLVParameters) -> bool:
    """Tell whether the ``parameters`` use both φ and ψ. Their degrees do not tell the two apart."""
    return parameters._second is not None


def plain_data(parameters: GLVParameters) -> Data:
    """Return the constants and test vectors of the ``parameters``, for JSON and for the module."""
    presentation = parameters._presentation
    lattice = parameters._lattice
    point = presentation.internal_point(parameters.point())
    eigenvalues = parameters.eigenvalues()
    subgroup_relations = parameters.subgroup_relations()
    cofactor_relation = parameters.cofactor_relation()
    multiples = list(_vectors.multiplication_vectors(presentation, point, lattice, eigenvalues))
    members: list[Data] = []
    if subgroup_relations:
        members += _vectors.membership_vectors(presentation, point, lattice.r)
    cleared: list[Data] = []
    if cofactor_relation:
        clear = parameters.clear_cofactor
        cleared += _vectors.clearing_vectors(presentation, point, lattice.r, clear)
    return {
        "eigenvalue": str(parameters.eigenvalue()),
        "eigenvalues": strings(eigenvalues),
        "basis": list(map(strings, lattice.rows)),
        "bound": str(lattice.bound),
        "rounding_constants": {"constants": strings(lattice.constants), "shift": lattice.shift},
        "test_vectors": multiples,
        "subgroup_test": {"relations": list(map(strings, subgroup_relations)), "vectors": members},
        "cofactor_clearing": {"relation": strings(cofactor_relation), "vectors": cleared},
    }
