"""Regular expressions compiled to machine code.

`starlift.re` stands in for `re`. `starlift.arrow` works on columns, and `starlift.polars`,
`starlift.pandas` and `starlift.spark` bring it to those libraries.
"""

from ._native import __version__ as __version__
