"""The kinds of calculation.

A kind is one module in this package that defines `KIND`. The command line, the API, its schema,
the pages and the exports all follow from that declaration.
"""

from calculations.declaration import Kind, Registry

KINDS: Registry[Kind] = Registry(__name__)
