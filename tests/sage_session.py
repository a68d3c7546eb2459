"""The names that a Sage session starts with, for whichever Sage is installed."""

import warnings

from sage_legendre._runtime.sage_names import TOP_LEVEL

for _module in TOP_LEVEL:
    globals().update({name: value for name, value in vars(_module).items() if name[0] != "_"})

# Sage 9.5 trips this warning of newer Pythons in its own root isolation.
warnings.filterwarnings("ignore", "non-integer arguments to randrange")
