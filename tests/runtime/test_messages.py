"""How an error quotes a user's value."""

from sage_session import ZZ

from sage_legendre._runtime.arguments import quote


def test_a_long_number_keeps_its_ends():
    for n in (2**190, 10**60 - 1, 10**60, 2**255 - 19, 10**5000 - 1, 7**9000):
        digits = str(ZZ(n))
        assert quote(n) == quote(ZZ(n)) == f"{digits[:10]}...{digits[-10:]} ({len(digits)} digits)"
        assert quote(-n) == "-" + quote(n)


def test_the_shortest_and_the_longest_numbers():
    assert quote(2**190 - 1) == str(2**190 - 1)
    assert (quote(2**10**7 + 1), quote(-(2**10**6))) == ("about 2^10000000", "about -2^1000000")
