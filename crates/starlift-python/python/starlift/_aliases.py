"""Makes `isinstance(p, typing.Pattern)` hold, without the cost of importing `typing`.

Those aliases look at `type(p)`, and not at `p.__class__` as `isinstance` does. So they are changed, at
once if `typing` is there, and otherwise when it is imported.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from typing import Any


def _amend(typing: Any) -> None:
    def holds(alias: Any, instance: object) -> bool:
        return isinstance(instance, alias.__origin__)

    base = type(typing.Pattern)
    amended = type(base.__name__, (base,), {"__instancecheck__": holds}, _root=True)
    for alias in [typing.Pattern, typing.Match]:
        alias.__class__ = amended


class _Finder:
    """Waits for `typing`, and then leaves."""

    def find_spec(self, name: str, *arguments: Any) -> ModuleSpec | None:
        if name != "typing":
            return None
        others = (it for it in sys.meta_path if it is not self and hasattr(it, "find_spec"))
        spec: Any = next(filter(None, (it.find_spec(name, *arguments) for it in others)), None)
        if spec is not None:
            spec.loader = _Loader(spec.loader, self)
        return spec  # type: ignore[no-any-return]


class _Loader:
    def __init__(self, real: Any, finder: _Finder) -> None:
        self.real, self.finder = real, finder

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self.real
        self.real.exec_module(module)
        _amend(module)
        # A new list, since another thread may be going through the old one.
        sys.meta_path = [it for it in sys.meta_path if it is not self.finder]


def amend_typing() -> None:
    if "typing" in sys.modules:
        _amend(__import__("typing"))
    else:
        sys.meta_path.insert(0, _Finder())
