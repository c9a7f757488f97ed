"""The garbage collector of our own processes: the command and its workers.

A library call leaves the collector of the user's program alone.
"""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_rarely() -> None:
    """Libraries, manuscripts and SymPy's caches make many objects that live until the end.

    The collector would search them in vain, again and again, and once more at the exit.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
