"""The standard names of what an assessment estimates, shared by models, results and the report."""

import math
import re
from typing import NamedTuple


class Quantity(NamedTuple):
    label: str
    unit: str | None = None  # None: it depends on the model, which states it
    upper: float = math.inf  # intervals stay below this


QUANTITIES = {
    # One value for the assessment
    "objective": Quantity("Objective", ""),
    "natural_mortality": Quantity("Natural mortality, M", "per year"),
    "z_current": Quantity("Last total mortality, Z", "per year"),
    "r": Quantity("Intrinsic growth rate, r", "per year"),
    "steepness": Quantity("Steepness", ""),
    "generation_time": Quantity("Generation time", "years"),
    "f_reduction_percent": Quantity("Cut in F under the ban", "%", upper=100),
    "f_current": Quantity("Current F", "per year"),
    "mfmt": Quantity("MFMT", "per year"),
    "f_ratio": Quantity("F / MFMT", ""),
    "ssb_current": Quantity("Current SSB"),
    "ssb_ref": Quantity("Reference SSB"),
    "ssb_ratio": Quantity("SSB / reference SSB", ""),
    "msst": Quantity("MSST"),
    "msst_ratio": Quantity("SSB / MSST", ""),
    "own_f_ratio": Quantity("F / MFMT, without structural error", ""),
    "own_msst_ratio": Quantity("SSB / MSST, without structural error", ""),
    "f_msy": Quantity("F at MSY", "per year"),
    "u_msy": Quantity("Harvest rate at MSY", "", upper=1),
    "msy": Quantity("MSY"),
    "dcac": Quantity("Depletion-corrected average catch"),
    "b0": Quantity("Unfished SSB"),
    "depletion": Quantity("Last SSB / unfished SSB", ""),
    "female_spr": Quantity("Last SPR of females' eggs", "", upper=1),
    "male_share": Quantity("Share of adults that are male", "", upper=1),
    "unfished_male_share": Quantity("Share of adults that are male, unfished", "", upper=1),
    # One value for each year, or for each F in equilibrium
    "f": Quantity("Fishing mortality", "per year"),
    "total_mortality": Quantity("Total mortality", "per year"),
    "ssb": Quantity("Spawning biomass"),
    "recruits": Quantity("Recruits"),
    "numbers": Quantity("Numbers"),
    "total_biomass": Quantity("Total biomass"),
    "vulnerable_biomass": Quantity("Vulnerable biomass"),
    "harvest": Quantity("Yield"),
    "harvest_rate": Quantity("Harvest rate", ""),
    "recruitment_deviations": Quantity("Recruitment deviation", ""),
    "yield_per_recruit": Quantity("Yield per recruit", "kg"),
    "spr": Quantity("SPR", "", upper=1),
    "static_spr": Quantity("Static SPR", "", upper=1),
    "transitional_spr": Quantity("Transitional SPR", "", upper=1),
    # One value for each age
    "length_at_age": Quantity("Length"),
    "weight_at_age": Quantity("Weight", "kg"),
    "mortality_at_age": Quantity("Natural mortality", "per year"),
    "maturity_at_age": Quantity("Proportion mature", "", upper=1),
    "selectivity": Quantity("Selectivity", "", upper=1),
}


def as_biomass(text: str) -> str:
    """
    >>> as_biomass("Spawning biomass (SSB): SSB / MSST, from the reference SSB")
    'Biomass (B): B / MSST, from the reference biomass'
    """
    text = text.replace("Spawning biomass", "Biomass").replace("spawning biomass", "biomass")
    return re.sub(r"(?<=[a-z] )SSB(?! ?/)", "biomass", text).replace("SSB", "B")
