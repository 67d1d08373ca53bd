"""Python runs this at its start, since `python -m starlift` has put its folder on `PYTHONPATH`."""

import os
import sys

# This folder would hide the system's own `sitecustomize`.
_folder = os.path.dirname(__file__)
sys.path[:] = [path for path in sys.path if path != _folder]

try:
    from starlift._swap import swap
except ImportError:
    # The program has started the Python of another environment.
    if os.environ.get("STARLIFT_LINEAR"):
        sys.stderr.write(sys.executable + " lacks starlift, so its patterns may backtrack\n")
else:
    swap()

_own = sys.modules.pop(__name__)
try:
    __import__(__name__)
except ImportError as error:
    if getattr(error, "name", __name__) != __name__:
        raise
finally:
    sys.modules.setdefault(__name__, _own)
