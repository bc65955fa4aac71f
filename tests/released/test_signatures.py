"""The public functions and classes of each release take their old arguments and have their old members."""

import inspect
from importlib import import_module

import pytest
from releases import RELEASES, lines_of
from signatures import members

# These were only base classes of Setup, which still has all of their fields. Nothing took one alone.
BASES_OF_SETUP = ("ForInference", "ForVerdict", "ForReport")


def takes(function, arguments):
    """Whether it can be called with all of them by position, all by name, and the required ones alone."""
    plain = [each for each in arguments if "*" not in each]
    names = [each.strip(".=") for each in plain]
    positional = [each.strip("=") for each in plain if not each.startswith(".")]
    by_name = dict.fromkeys(name for name in names if name not in positional)
    required = dict.fromkeys(each.strip(".") for each in plain if not each.endswith("="))
    try:
        signature = inspect.signature(function)
        bound = signature.bind(*positional, **by_name)
        signature.bind(**dict.fromkeys(names))
        signature.bind(**required)
    except TypeError:
        return False
    return all(value == name for name, value in bound.arguments.items() if isinstance(value, str))


def is_adapted(thing):
    """If so, no signature shows what it takes, and test_adapters.py calls it as the releases did."""
    parts = (thing.__new__, thing.__init__) if inspect.isclass(thing) else (thing,)
    return any(getattr(part, "__globals__", {}).get("__package__") == "sedar.released" for part in parts)


@pytest.mark.parametrize("release", RELEASES)
def test_the_public_surface_is_called_as_it_was(release):
    faults = []
    for line in lines_of(release, "signatures.txt"):
        path, is_called, arguments = line.rstrip(")").partition("(")
        module, name = path.split(":")
        name, _, member = name.partition(".")
        if name in BASES_OF_SETUP:
            continue
        thing = getattr(import_module(module), name)
        if member and member not in members(thing):
            faults.append(f"{line} is gone")
        elif is_called:
            thing = getattr(thing, member) if member else thing
            if not takes(thing, arguments.split()) and not is_adapted(thing):
                faults.append(f"{line} now takes {list(inspect.signature(thing).parameters)}")
    assert not faults, "Each needs an adapter in sedar/released:\n" + "\n".join(faults)
