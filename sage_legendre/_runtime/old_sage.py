"""What SageMath 9.5 needs and later versions do not. No change to Sage here outlasts its call."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, wraps
from typing import Any

from .sage_names import GF, Element, FiniteField, Parent, get_flag, sage_version

IS_OLD_SAGE = sage_version.startswith("9.")

# The key of ``GF`` has this many entries in SageMath 9.5. Later versions have two more.
OLD_KEY_LENGTH = 10

_open_calls: list[ExitStack] = []  # each holds the steps that undo its changes


@contextmanager
def one_call() -> Iterator[None]:
    """Mark a block as a call of the package, at whose end the user's fields are as they were."""
    with ExitStack() as undo:
        _open_calls.append(undo)
        undo.callback(_open_calls.remove, undo)
        yield


@lru_cache(8)
def _prime_field(p: int, _proof: bool) -> Parent:
    """Return GF(p). Sage's proof flag is part of the cache's key, as the field depends on it."""
    return GF(p)


def with_field_at_hand(method: Callable[..., Any]) -> Callable[..., Any]:
    """Decorate a quick method of a map, so that it uses ``remember_prime_field`` on Sage 9.5."""
    if not IS_OLD_SAGE:
        return method

    @wraps(method)
    def run(self: Any, *arguments: Any) -> Any:
        """Call the method while its field remembers its prime field."""
        with one_call():
            remember_prime_field(self.base_ring())
            return method(self, *arguments)

    return run


def remember_prime_field(field: Parent, ours: bool = False) -> None:
    """
    Keep Sage 9.5 from proving p prime again for each coefficient of a polynomial over this field.

    The change is undone at the end of the outermost call, unless the field is ``ours``: one that
    the package has made.
    """
    if not IS_OLD_SAGE or not (ours or _open_calls):
        return
    is_extension = isinstance(field, FiniteField) and field.degree() > 1
    if not is_extension or "prime_subfield" in vars(field):
        return
    prime_field = _prime_field(field.characteristic(), get_flag(None, "arithmetic"))
    field.prime_subfield = lambda: prime_field
    if not ours:
        _open_calls[0].callback(delattr, field, "prime_subfield")


def isogeny_hash(domain: Parent, codomain: Parent, kernel: Element, scaling: Element) -> int:
    """Return the hash that this Sage gives its own isogeny with these data."""
    if IS_OLD_SAGE:
        return hash((domain, codomain, kernel))
    return hash((domain, codomain, kernel, scaling))


def finite_field_key(key: tuple[Any, ...]) -> tuple[object, ...]:
    """Return the key by which this Sage's ``GF`` knows the field that any version gave this key."""
    if IS_OLD_SAGE:
        return key[:OLD_KEY_LENGTH]
    degree, prefix = key[5], key[7]
    checks_prime = True
    checks_irreducible = degree > 1 and prefix is None
    return (*key, checks_prime, checks_irreducible)[: OLD_KEY_LENGTH + 2]


def open_later_fields_while_alive(holder: object) -> None:
    """Let Sage 9.5 unpickle the finite fields of later versions, until ``holder`` is freed."""
    if not IS_OLD_SAGE:
        return
    create = GF.create_object
    GF.create_object = lambda version, key, **more: create(version, key[:OLD_KEY_LENGTH], **more)
    weakref.finalize(holder, delattr, GF, "create_object")
