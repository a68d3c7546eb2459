r"""
Parameters for the scalar multiplication of Gallant, Lambert and Vanstone.

If an endomorphism `\varphi` acts on a group of prime order `r` as an integer `e`, then
`kP = k_1 P + k_2 \varphi(P)` whenever `k \equiv k_1 + k_2 e \pmod r`, and `k_1`, `k_2` can be
taken of about half the length of `r`. Powers of a second endomorphism `\psi` give more parts.
"""

from __future__ import annotations

from ..._runtime.long_calls import long_call
from ..files._entry import ListedCurve
from ..models._curve import Curve, Point
from . import _search
from ._parameters import GLVParameters


@long_call
def glv_parameters(
    E: Curve | ListedCurve, r: int | None = None, point: Point = None, dimension: int = 2
) -> GLVParameters:
    r"""
    Return cheap endomorphisms, their eigenvalues, and the lattice for splitting scalars.

    INPUT:

    - ``E`` -- ordinary elliptic curve over a finite field, in any model, or an entry of
      :func:`~sage_legendre.read_curves`, which brings its own ``r`` and ``point``
    - ``r`` -- prime that divides the order of ``E``. It may be left out if it is the largest, and
      the others are below `2^{20}`.
    - ``point`` -- (optional) a point of order ``r``. It is needed only if all of the `r`-torsion
      is rational, so that ``r`` alone does not fix the subgroup.
    - ``dimension`` -- (default: 2) the number of parts. More need an extension field, and an
      error names the largest number that the curve allows.

    OUTPUT: a :class:`~sage_legendre.curves.glv.GLVParameters`

    Among the endomorphisms of least degree and trace 0 or −1, `\varphi` is the one with the
    smallest eigenvalue. If an odd characteristic divides that degree, the next one is taken, with
    trace −3. On a Koblitz curve `\varphi` is Frobenius.

    Over an extension field, the map `\psi` is a `q`-th power followed by an isogeny of least degree
    back to ``E``, where `q` is a power of the characteristic that gives short parts. The isogeny is
    the one with eigenvalue `q` if there is one, as on the group `G_2` of a
    pairing, or else that with the smallest. It takes the place of `\varphi` if the least degree is
    past the limit ``glv``. A curve with neither map gets a ``ValueError``.

    ALGORITHM:

    If `r > 4\sqrt{q}`, one multiple of `r` lies in Hasse's interval, and a point confirms it.
    Otherwise each small discriminant offers a few orders, which points rule out. Primality of
    ``r`` is tested with Baillie-PSW; the eigenvalue is checked on a point.

    EXAMPLES::

        sage: from sage_legendre import glv_parameters
        sage: E = EllipticCurve(GF(2^256 - 2^32 - 977), [0, 7])   # secp256k1
        sage: r = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141
        sage: glv = glv_parameters(E, r)
        sage: hex(glv.eigenvalue())
        '0x5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72'
        sage: max(part.nbits() for part in glv.decompose(3^160)) <= 128
        True

    .. SEEALSO::

        :func:`~sage_legendre.cm_endomorphisms` for the maps of a given degree,
        :func:`~sage_legendre.cm_curve` to construct a curve, and
        :func:`~sage_legendre.read_curves` to read one from a file.
    """
    return _search.find_parameters(E, r, point, dimension)
