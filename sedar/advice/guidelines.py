"""Cautions on settings and advice that fall outside National Standard 1, 50 CFR 600.310, by topic."""

from collections.abc import Sequence

from sedar.advice.rebuilding import HORIZON, Rebuilding
from sedar.config.management import Management
from sedar.inputs.spans import year_ranges
from sedar.standards.advice import Advice, AdviceYear, MinorCaution
from sedar.standards.formatting import listing

LEAST_SIGMA = 0.36  # the Pacific Council's value for its best-known stocks, until it raised it in 2019
_LONGEST_PHASE = 3  # years
_RULES = {"p_star": "A P*", "abc_f_fraction": "A share of MFMT", "abc_buffer": "A share of the OFL"}


def _cited(paragraph: str) -> str:
    return f"50 CFR 600.310{paragraph}"


def on_alternatives(advice: Advice) -> dict[str, str]:
    """Their cautions that cite the guidelines, and that the run's own advice lacks."""
    raised = [
        f"In the alternative “{name}”: {text}"
        for name, other in advice.alternatives.items()
        for text in other.cautions.values()
        if _cited("") in text and text not in advice.cautions.values()
    ]
    return {"Alternatives": " ".join(raised)} if raised else {}


def on_status(management: Management) -> dict[str, str]:
    cautions: dict[str, str] = {}
    averaging = _cited("(e)(2)(ii)(A)(3)")
    if management.years_of_f > 3:
        cautions[MinorCaution.YEARS_OF_F] = (
            f"Current F is a mean of {management.years_of_f} years; {averaging} allows at most three."
        )
    if management.current_years > 1:
        cautions[MinorCaution.YEARS_OF_BIOMASS] = (
            f"Current biomass is a mean of {management.current_years} years; {averaging} provides for "
            "averaging only F. To do that, use stock.management.f_years."
        )
    if management.msst != "one_minus_m" and management.msst < 0.5:
        cautions[MinorCaution.MSST] = (
            f"MSST is {management.msst:g} of the biomass at MSY; {_cited('(e)(2)(ii)(B)')} puts it at half "
            "or more."
        )
    return cautions


def on_control_rule(management: Management, log_sd: float | None) -> dict[str, str]:
    """`log_sd` is that of the first year's OFL over the draws, if they have a spread."""
    if (key := management.abc_rule) is None or key == "ramp":
        return {}
    cautions: dict[str, str] = {}
    stated = getattr(management, key)
    values = stated.values() if isinstance(stated, dict) else [stated]
    if (value := max(values)) > (0.5 if key == "p_star" else 1):
        cautions["Control rule"] = (
            f"{_RULES[key]} of {value:g} would put the ABC above the OFL, which "
            f"{_cited('(f)(2)(i) and (f)(3)')} forbid, so the ABC is held at the OFL."
        )
    if key == "abc_buffer" and value < 0.5:
        cautions["Control rule"] = (
            f"The control rule sets the ABC at {value:.0%} of the OFL. For {value:.0%} below the OFL, give "
            f"{1 - value:g} as stock.management.abc_buffer."
        )
    if key == "p_star" and management.ofl_sigma_floor is None:
        sigma = management.ofl_sigma or log_sd
        if sigma is not None and sigma < LEAST_SIGMA:
            cautions[MinorCaution.ABC_BUFFER] = (
                f"The ABC allows for a log SD of only {sigma:.2f} in the OFL, under the {LEAST_SIGMA} once "
                "used for the best-known Pacific stocks. Set stock.management.structural_error "
                "or ofl_sigma_floor."
            )
    return cautions


def on_meeting(management: Management, years: Sequence[AdviceYear], must_rebuild: bool) -> dict[str, str]:
    """On the annual catch limits, the sectors' targets and a phase-in."""
    cautions = {}
    if (management.acl_buffer or 0) > 1:
        cautions["ACL"] = (
            f"An ACL of {management.acl_buffer:g} times the ABC is against {_cited('(f)(4)(i)')}, so the ACL "
            "is held at the ABC."
        )
    if above := [name for name, sector in management.sectors.items() if (sector.act_buffer or 0) > 1]:
        cautions["ACT"] = (
            f"A target above the ACL is against {_cited('(g)(4)')}, so that of {listing(above)} is held at "
            "the ACL."
        )
    if (phase := management.phase_in) is None:
        return cautions
    paragraph = _cited("(f)(2)(ii)(A)")
    doubts = []
    if phase.years > _LONGEST_PHASE:
        doubts.append(f"The ABC is phased in over {phase.years} years; {paragraph} allows at most three.")
    if held := [year.year for year in years[: phase.years - 1] if year.abc == year.ofl]:
        doubts.append(f"In {year_ranges(held)} the phased ABC is held at the OFL, as {paragraph} requires.")
    if must_rebuild:
        doubts.append(
            f"The stock must rebuild, so {paragraph} asks whether a phase-in is fitting. No ABC goes above "
            f"the catch at F rebuild ({_cited('(f)(3)(ii)')})."
        )
    return cautions | ({"Phase-in": " ".join(doubts)} if doubts else {})


def on_rebuilding(
    management: Management, found: Rebuilding, first_year: int, planned: Sequence[int]
) -> dict[str, str]:
    """For a stock that must rebuild. `planned` are the years of advice in which its plan caps the ABC."""
    must = f"{_cited('(f)(3)(ii)')} ties it to the rebuilding plan"
    if found.year is None:
        if found.t_min is None:
            cause = f"even unfished the stock is not likely to rebuild within {HORIZON} years"
        elif management.t_max is None:
            cause = "no target year is set. Give stock.management.t_max or rebuild_year"
        else:
            cause = "the chosen rule gives no Tmax here. Give another stock.management.t_max, or rebuild_year"
        return {"Rebuilding": f"There is no F rebuild, and so no ABC ({must}), because {cause}."}
    cautions = {}
    if not found.f:
        late = [year for year in planned if year > found.year]
        held = f"so the ABC is 0 in {year_ranges(planned)}" if planned else "so any ABC up to then is 0"
        until = f" After {found.year} it stays so until the stock has rebuilt, by {_cited('(j)(3)(vi)')}."
        cautions["Rebuilding"] = (
            f"Even with no directed fishing the chance of rebuilding by {found.year} is under "
            f"{management.rebuild_probability:.0%}, {held} ({must}).{until if late else ''}"
        )
    if found.t_max is not None and found.year > (latest := first_year - 1 + found.t_max):
        cautions["Target year"] = (
            f"The target year, {found.year}, is after Tmax, {latest}, against {_cited('(j)(3)(i)(C)')}."
        )
    if found.t_max is None:
        cautions["Target year"] = (
            f"There is no Tmax to check the target year against, as {_cited('(j)(3)(i)(C)')} asks. Choose "
            "a rule in stock.management.t_max."
        )
    return cautions
