"""Every change that a run can propose. Each is applied to a run that needs it in `test_remedies.py`."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum


class Remedy(Enum):
    """Whole sentences, in which `{overrides}` stands for what to add to the command."""

    ADD_DATA = "Add {data}, up to the last year. No setting can take its place."
    ADD_INDEX = "An index of abundance, or lengths, could determine it."
    FIX_STEEPNESS = "Fix steepness at the value of similar species, as with {overrides}."
    START_FISHED = (
        "An index probably rises by more than a stock that was unfished in the first year could. Start the "
        "stock already fished, as with {overrides}."
    )
    CHECK_INDICES = "Check the indices for a change of method or of unit, and split a series that has one."
    RESTRAIN_F = (
        "Check that year's data and the selectivity. If they are right, rule out such rates with {overrides}."
    )
    CHECK_SELECTIVITY = "Check the selectivity, and give the fishery one that takes younger fish."
    LOWER_M = "Check growth and natural mortality, which leave no deaths to fishing. Try {overrides}."
    EXPECT_FISHING = "If the stock was fished, state about how hard, as with {overrides}."
    WIDEN = "Widen it, as with {overrides}."
    RAISE_BOUNDS = "If the catch is right, allow a larger stock, with {overrides}."
    STATE_PRIOR = "State what is known from outside these data, with {overrides}."
    MORE_STARTS = "Search from more starts, with {overrides}."
    SAMPLE = "Sample it, with {overrides}, which needs no curvature at the mode."
    MORE_PROPOSALS = "Make more proposals, with {overrides}."
    USE_NUTS = "These data need a sampler that follows gradients: use {overrides}."
    REMOVE_CLIFF = "More draws would not help. Remove the cliff that the chains meet, with {overrides}."
    USE_SIR = "More draws would not help. Use {overrides}, which cannot diverge."
    SMALLER_STEPS = "More draws would not help. Have the chains take smaller steps, with {overrides}."
    RUN_LONGER = "Run the chains for longer, with {overrides}."
    FIX_PARAMETER = "The chains {trouble}. Give it a narrower prior, or fix it, as with {overrides}."
    REACHABLE_PROXY = (
        "Check the selectivity against maturity. If both are right, choose a proxy that fishing can reach, "
        "such as {overrides}."
    )
    USE_MSY = "Steepness is too low for that proxy. Use {overrides}."
    OWN_EXTRA_CV = "Give each series an extra CV of its own, with {overrides}."
    FIX_EXTRA_CV = "Check that series, and how the model sees it. To keep its weight, use {overrides}."

    def propose(self, *overrides: str, **words: str) -> "Proposal":
        """
        >>> print(Remedy.WIDEN.propose("priors.msy.lower=80"))
        Widen it, as with priors.msy.lower=80.
        """
        assert bool(overrides) == ("{overrides}" in self.value)
        typed = " ".join(map(shlex.quote, overrides))
        return Proposal(self.value.format(overrides=typed, **words), overrides)


@dataclass(frozen=True)
class Proposal:
    text: str
    overrides: tuple[str, ...]

    def __str__(self) -> str:
        return self.text


def rounded(value: float) -> str:
    """As it is typed in an override.

    >>> rounded(1000.4), rounded(0.012345)
    ('1000', '0.0123')
    """
    return f"{float(f'{value:.3g}'):g}"


def new_bound(written: Mapping[str, object], name: str, end: str, value: float) -> list[str]:
    """The overrides for a prior's `lower` or `upper` end. One `written` as a factor has to be cleared."""
    cleared = (
        [f"priors.{name}.{end}_factor=null"] if getattr(written.get(name), f"{end}_factor", None) else []
    )
    return [f"priors.{name}.{end}={rounded(value)}", *cleared]
