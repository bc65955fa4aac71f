"""Some libraries keep their settings for the whole process, so threads must take turns with them."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

# For Hydra, Matplotlib, WeasyPrint, warning filters, and first imports, which can cross each other.
# Whoever holds it must not wait for another thread.
one_at_a_time = threading.RLock()


@contextmanager
def ignoring_warnings(message: str = "", module: str = "") -> Iterator[None]:
    """Name them closely, since the filter holds for other threads too."""
    with one_at_a_time, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message, module=module)
        yield
