"""The conditions under which Hydra and OmegaConf do their work: one thread at a time, and within a limit."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from omegaconf import Container
from omegaconf.errors import OmegaConfBaseException

from sedar.config import limits
from sedar.errors import SedarError
from sedar.runtime.shared import one_at_a_time


class _TooMuch(BaseException):
    """OmegaConf would take an ordinary exception for a fault of one key, and might go on."""


@contextmanager
def composing() -> Iterator[None]:
    """A reference is followed afresh each time, so ten lines that each repeat the last can take years."""
    with one_at_a_time:
        follow = Container._resolve_node_interpolation
        thread = threading.get_ident()
        references = 0
        letters = 0

        def counted(container: Container, inter_key: str, memo: Any) -> Any:
            nonlocal references, letters
            found = follow(container, inter_key, memo)
            if threading.get_ident() == thread:
                references += 1
                letters += len(str(found._value()))
                if references > limits.REFERENCES or letters > limits.CONFIG_BYTES:
                    raise _TooMuch(inter_key)
            return found

        Container._resolve_node_interpolation = counted  # type: ignore[method-assign, assignment]
        try:
            yield
        except _TooMuch as reached:
            raise too_many_references(str(reached)) from None
        except OmegaConfBaseException as error:
            raise faulty_key(error) from None
        except RecursionError:
            raise SedarError(
                "The config nests brackets or references too deeply. Write it more simply."
            ) from None
        finally:
            Container._resolve_node_interpolation = follow  # type: ignore[method-assign]


def faulty_key(error: Exception) -> SedarError:
    place = getattr(error, "full_key", None) or "config"
    return SedarError(f"{place}: {str(error).splitlines()[0]}. Correct that key or its value.")


def too_many_references(place: str) -> SedarError:
    return SedarError(
        f"{place}: written out in full, the config's references pass the limit of {limits.REFERENCES:,} "
        f"references or {limits.CONFIG_BYTES / 1e6:g} MB. Write the values themselves in place of ${{...}}."
    )
