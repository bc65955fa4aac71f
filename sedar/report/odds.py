"""What the report says of how far its probabilities can be believed."""

from typing import Any

from sedar.results.result import Result
from sedar.standards.formatting import chance, number, with_interval
from sedar.standards.status import VERDICT_OF_RATIO

_DATA = {"indices": "catch and indices", "samples": "catch, indices and a few years of ages or lengths"}


def record_in_words(result: Result) -> str:
    """One sentence. Empty for a run that is older than the track record."""
    if (odds := result.run.odds) is None:
        return ""
    if (record := odds.track_record) is None:
        which = "This choice of models" if result.members else "This model"
        return f"{which} has not been scored on real stocks with such data."
    which = "this ensemble" if result.members else "this model"
    beside = ""
    if record.guess_right is not None and record.overfishing_found is not None:
        beside = (
            f" (a guess gives {record.guess_right:.0%}), found {record.overfishing_found:.0%} of the "
            "overfishing"
        )
    return (
        f"On {record.verdicts} real stocks with {_DATA[record.level]}, {which} in its usual set-up gave the "
        f"full assessment's verdict {record.right:.0%} of the time{beside}, and typically missed its biomass "
        f"ratio by a factor of {record.biomass_factor:.1f} and its F ratio by {record.f_factor:.1f}."
    )


def error_in_words(result: Result) -> str:
    """Whether the probabilities include a structural error, and where that comes from."""
    odds = result.run.odds
    if odds is None or not odds.widened:
        return "The probabilities take the model's structure as correct, and so are surer than is likely."
    if not odds.measured:
        source = "that was stated for this stock"
    elif result.members:
        source = (
            "that each model has shown on real stocks or, if it has not been scored, the largest of those"
        )
    elif odds.track_record:
        source = "that this model has shown on real stocks"
    else:
        source = "that is the largest which any model has shown on real stocks"
    words = f"The probabilities, the intervals of the ratios and the ABC include a structural error {source}"
    if error := odds.structural_error:
        words += f": log SDs of {number(error.biomass, 2)} for biomass and {number(error.f, 2)} for F"
    return f"{words}."


def in_words(result: Result) -> dict[str, Any]:
    """For the templates. `own` has, by verdict, the answer without structural error."""
    odds = result.run.odds
    own = {
        verdict: {
            "chance": chance(getattr(odds, f"own_p_{verdict}")),
            "ratio": with_interval(result.estimates.loc[f"own_{ratio}"]),
        }
        for ratio, verdict in VERDICT_OF_RATIO.items()
        if odds and odds.widened
    }
    return {"record": record_in_words(result), "error": error_in_words(result), "own": own}
