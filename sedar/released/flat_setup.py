"""In released versions every field of a `Setup` was its own. Now most belong to one of its parts."""

from dataclasses import fields, replace
from functools import wraps
from operator import attrgetter
from typing import Any

_RENAMED = {"normal": "normal_series", "exact": "exact_series", "catch": "catch_series"}
_FIRST_ORDER = (
    "ceilings switched_off reads normal_series easier fault exact_series belongs_to profiles leading "
    "no_peels left_out exhibits facts notes cautions"
)


def accept_flat_fields(setup: Any) -> None:
    """Lets the class take them as arguments, and so in `dataclasses.replace`, and give them as attributes."""
    homes = {
        _RENAMED.get(field.name, field.name): (part.name, field.name)
        for part in fields(setup)
        if part.name in ("series", "inference", "verdict", "report")
        for field in fields(part.type)  # type: ignore[arg-type]
    }
    homes["easier"] = homes["looser_data"]
    initialise = setup.__init__

    @wraps(initialise)
    def with_flat_fields(self: Any, *required: Any, **named: Any) -> None:
        if optional := required[5:]:
            order = _FIRST_ORDER.split() if isinstance(optional[0], dict) else ["easier"]
            named |= zip(order, optional, strict=False)
        initialise(self, *required[:5], **{name: named[name] for name in named if name not in homes})
        if self.units.get("ssb") == "relative to unfished":  # Released models say so only by this unit.
            named["ssb_is_depletion"] = True
        for name in named.keys() & homes:
            part, field = homes[name]
            if named[name] or name != "easier":
                object.__setattr__(self, part, replace(getattr(self, part), **{field: named[name]}))
        object.__setattr__(self, "stocks", self.stocks or tuple(named.get("facts", {}).get("stocks", ())))

    setup.__init__ = with_flat_fields
    for name, home in homes.items():
        setattr(setup, name, property(attrgetter(".".join(home))))
