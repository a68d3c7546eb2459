"""The package changes Sage only by the hooks that the manual lists, and only once it must."""

import pytest
from helpers import python

SCRIPT = """
import gc, sys
from sage_legendre._runtime.installation import top_level_modules
for module in top_level_modules():
    exec(f"from {module} import *")
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import FunctionType, MethodType

field = GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1])
from sage.rings import qqbar

def is_ours(value):
    value = value.func if type(value) is partial else value
    if type(value) in (FunctionType, MethodType):
        return "sage_legendre" in getattr(getattr(value, "__code__", 0), "co_filename", "")
    return str(type(value).__module__).startswith("sage_legendre")

def changes():
    holders = {"AA": AA, "QQbar": QQbar, "GF": GF, "SR": SR, "field": field}
    for name, module in list(sys.modules.items()):
        if name.startswith("sage.") and module:
            holders[name] = module
            holders |= {v.__name__: v for v in vars(module).values() if issubclass(type(v), type)}
    members = ((n, k, v) for n, h in holders.items() for k, v in getattr(h, "__dict__", {}).items())
    found = {f"{n}.{k}" for n, k, v in members if is_ours(v)}
    found |= {"hook" for hook in sys.meta_path + sys.path_hooks + gc.callbacks if is_ours(hook)}
    found |= {k.__name__ for k, _ in qqbar._binop_algo if "sage_legendre" in k.__module__}
    return sorted(found)

from sage_legendre import *
cyclic_isogenies(EllipticCurve(field, [1, 0]), 3)[0].dual().rational_maps()
loads(dumps(cm_endomorphisms(EllipticCurve(field, [1, 0]), 2)))
lambda_class_polynomial(-23)
print(changes(), coercion_model.get_action(QQbar, SR, operator.mul))
with ThreadPoolExecutor(int(1)) as pool:
    cm_table([-7], executor=pool)
singular_modulus(5).radical_expression()
print(*changes(), gc.isenabled())
"""


@pytest.mark.slow
def test_the_hooks_are_late_and_no_other_appears():
    result = python("-c", SCRIPT)
    assert result.stdout.splitlines() == [
        "[] None",
        "AA._get_action_ AlgebraicNumber.__init__ AlgebraicReal.__init__ CMDescriptor ExactForm "
        "QQbar._get_action_ True",
    ], result.stderr
