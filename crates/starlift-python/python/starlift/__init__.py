"""Regular expressions compiled to machine code.

`starlift.re` stands in for `re`, `starlift.arrow` works on columns, and `starlift.spark` on a cluster.
"""

from ._native import __version__ as __version__
