"""`re.Scanner`, which is not documented, but is used."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ._native import compile
from ._support import NotLinearError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_Standard: Any = vars(re)["Scanner"]


class Scanner(_Standard):  # type: ignore[misc]
    """Splits a text into tokens, each by the first phrase of `lexicon` that matches there."""

    __module__ = "starlift.re"

    def __init__(self, lexicon: Sequence[tuple[Any, Any]], flags: int = 0) -> None:
        super().__init__(lexicon, flags)
        kinds = {type(phrase) for phrase, _ in lexicon}
        if kinds not in ({str}, {bytes}) or flags & re.LOCALE:
            return
        # The standard class knows Unicode only if it is asked to.
        flags |= 0 if flags & re.UNICODE else re.ASCII
        form = "(%s\n)" if flags & re.VERBOSE else "(%s)"
        bar: Any = "|" if kinds == {str} else b"|"
        group = form if kinds == {str} else form.encode()
        try:
            phrases = [compile(phrase, flags) for phrase, _ in lexicon]
            whole = compile(bar.join(group % phrase for phrase, _ in lexicon), flags)
        except NotLinearError:
            raise
        except (re.error, ValueError):
            # Its phrases may set global flags, or share the name of a group.
            return
        if others := [it for it in [whole, *phrases] if it.engine != "starlift"]:
            # Under `python -m starlift --linear`, this raises.
            others[0].match(bar[:0])
        else:
            # `scan` finds an action by the number of its group.
            self.lexicon = [
                entry
                for entry, phrase in zip(lexicon, phrases, strict=True)
                for _ in range(1 + phrase.groups)
            ]
            self.scanner = whole
