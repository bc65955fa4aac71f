"""Settings of Python itself, for work that makes millions of objects in deeply nested calls.

Imports, compiling and page layout are such work. These bear on speed and memory, and on no result.
"""

import atexit
import ctypes
import gc
import sys
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def collect_seldom() -> None:
    """Searching for garbage as often as Python would, and again on leaving, adds a third to such work."""
    gc.set_threshold(100_000, 20)
    atexit.register(gc.freeze)


def give_back_memory() -> None:
    """Linux's C library would keep what the compiler has freed, which can be half of all that a run holds."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def on_a_long_stack(job: Callable[..., T], *arguments: Any, **named: Any) -> T:
    """Saves a quarter of the time of a page's layout.

    Python keeps its calls in pieces of 16 kB, and asks the system for a piece each time that it passes from
    one to the next. This function claims to need 512 kB, and so is given one piece of twice that.
    """
    return job(*arguments, **named)


on_a_long_stack.__code__ = on_a_long_stack.__code__.replace(co_stacksize=2**16)
