"""Puts the words of a command line into one form, whichever shell and habit they come from."""

import re
from collections.abc import Sequence

from sedar.errors import SedarError

_DASHED = re.compile(r"(?:--?|[–—])([A-Za-z][\w./-]*)(=.*)?", re.DOTALL)
_OPENS_QUOTE = re.compile(r"'|[^='\[{]+='")


def rejoined(words: Sequence[str]) -> list[str]:
    """cmd.exe keeps single quotes, and splits at the spaces between them.

    >>> rejoined(["'data.drop=[a,", "b]'", "out='my", "run'", "stock.name=O'Neil", "'Red", "drum'"])
    ['data.drop=[a, b]', "out='my run'", "stock.name=O'Neil", 'Red drum']
    """
    joined, rest = [], list(words)
    while rest:
        word = rest.pop(0)
        if _OPENS_QUOTE.match(word) and word.count("'") == 1:
            end = next((position for position, other in enumerate(rest, 1) if other.endswith("'")), 0)
            word, rest = " ".join([word, *rest[:end]]), rest[end:]
        joined.append(word[1:-1] if len(word) > 1 and word[0] == word[-1] == "'" else word)
    return joined


def undashed(words: Sequence[str]) -> list[str]:
    """Dashed options as overrides.

    >>> undashed(["--stock", "snook", "--model=ssra", "--priors.t0", "-0.5", "seed=2"])
    ['stock=snook', 'model=ssra', 'priors.t0=-0.5', 'seed=2']
    """
    overrides, rest = [], list(words)
    while rest:
        word = rest.pop(0)
        if not (option := _DASHED.fullmatch(word)):
            overrides.append(word)
        elif option[2]:
            overrides.append(option[1] + option[2])
        elif rest and not _DASHED.fullmatch(rest[0]) and not re.match(r"[\w.+~]+=", rest[0]):
            overrides.append(f"{option[1]}={rest.pop(0)}")
        else:
            raise SedarError(
                f"{word} has no value. Write KEY=VALUE, as in model=ssra; --help lists the usual keys."
            )
    return overrides


def dashed(words: Sequence[str], options: Sequence[str]) -> list[str]:
    """The reverse, for a command that takes these options.

    >>> dashed(["snook", "model=ssra"], ["model"])
    ['snook', '--model=ssra']
    """
    return [f"--{word}" if "=" in word and word.partition("=")[0] in options else word for word in words]
