"""The input of the SEDAR 47 catch-free program: its data file (.dat, Appendix B) with its parameters."""

import math
from collections import Counter
from functools import partial
from statistics import fmean
from typing import Any, NamedTuple

from sedar.config import limits
from sedar.config.stock import CURVE_KEYS, KILOGRAMS, Growth, Weight
from sedar.importers.catchfree_parameters import Parameters, Spec, cv_of, log_variance, prior_of
from sedar.importers.conversion import Conversion
from sedar.importers.words import Words, number_in
from sedar.inputs.spans import year_ranges

_CURVES = {5: "knife_edge", 6: "logistic", 7: "dome"}


class _Index(NamedTuple):
    pdf: int
    units: int
    month: float
    rescaled: int
    variance: int  # this and the next two count sets of parameters from 1
    catchability: int
    selectivity: int


def recognises(words: Words) -> bool:
    """By the four years that begin it. They are in order, or else plainly calendar years."""
    years = [year for word in words.ahead(4) if (year := number_in(word)) is not None]
    in_order = len(years) == 4 and years == sorted(years) and years[2] - years[0] >= 2
    return in_order or sum(1500 < year < 2500 for year in years) >= 3


def convert(data: Words, parameters: Words) -> Conversion:
    return _Converter(data, parameters).result.checked()


class _Converter:
    """Its steps follow the order of the data file."""

    def __init__(self, data: Words, parameters: Words) -> None:
        self.dat = data
        self.specs = Parameters(parameters)
        self.result = Conversion(data.file, "catchfree", "the input of the SEDAR 47 catch-free program")
        self.differs = partial(self.result.lose, "model")  # says how the model differs from the file's
        first = data.whole("the first year", 0)
        self.last_historic = data.whole("the last historic year", first, first + limits.YEARS)
        last = data.whole("the last year of data", self.last_historic, first + limits.YEARS)
        projected = data.whole("the last projected year", last, last + limits.PROJECTION_YEARS)
        self.years = range(first, last + 1)
        self.future = range(last + 1, projected + 1)
        ban = data.whole("the year of the ban", most=9999)
        if 0 <= ban <= self.last_historic:
            raise data.error(f"the ban of {ban} is not after the historic era. Give a later year, or -1.")
        self.ban = ban if ban in self.years else None
        youngest = data.whole("the first age", 0, limits.AGES)
        oldest = data.whole("the last age", youngest, limits.AGES)
        self.ages = range(youngest, oldest + 1)
        self.scale = data.whole("the scale of variances", 0, 2)
        self.modified = data.whole("the way of modifying variances", -1, 1)
        self.result.stock = {
            "first_year": first,
            "last_year": last,
            "first_age": youngest,
            "last_age": oldest,
        }
        for step in (self.life_history, self.indices, self.fishing, self.deviations, self.projections):
            step()
        for words in (data, parameters):
            if words.left:
                self.result.leave(
                    f"{words.left} values after line {words.line.number} of {words.file}, which the program "
                    "does not read either."
                )
        self.result.leave(
            "The phases of estimation: all parameters are fitted together, from several starts."
        )

    def prior(self, name: str, spec: Spec, least: float = 0.0) -> Any:
        prior = self.result.priors[name] = prior_of(spec, self.scale)
        if isinstance(prior, dict):
            prior["lower"] = max(prior["lower"], least)
            if spec.lower < least:
                self.result.leave(
                    f"The lower bound of {spec.lower:g} on {name}, which cannot be under {least:g}."
                )
            if spec.pdf in (4, 6):
                density = "log-uniform" if spec.pdf == 4 else "beta"
                self.differs(f"The {density} prior on {name} becomes uniform.")
            elif spec.pdf in (1, 2, 5) and spec.guess < 0:
                self.differs(
                    f"The prior on {name} applies, though the program skips priors on negative values."
                )
        return prior

    def life_history(self) -> None:
        stock, specs = self.result.stock, self.specs
        stock["spawning_time"] = self.dat.number("the month of spawning") / 12
        stock["maturity"] = {"form": "table", "values": self.dat.numbers(len(self.ages), "maturity")}
        fecundity = self.dat.numbers(len(self.ages), "fecundity")
        if specs.growth[0].nature != 8:
            raise specs.growth[0].unsupported("growth", "8, with a shape of 1")
        linf, k, t0, shape, a, b = specs.growth
        if min(linf.guess, k.guess, a.guess, b.guess) <= 0 or t0.guess >= self.ages[0] + 0.5:
            raise linf.line.error("growth gives the first age no size. Correct its parameters.")
        if shape.guess != 1 or shape.estimated:
            self.differs(f"The Chapman-Richards shape of growth is 1, and not {shape.guess:g}.")
        growth, weight = self.units(linf.guess, k.guess, t0.guess, a.guess, b.guess)
        stock |= {"growth": growth.model_dump(), "weight": weight.model_dump(exclude_defaults=True)}
        by_name = {"linf": linf, "k": k, "t0": t0, "weight_coefficient": a, "weight_exponent": b}
        for name, spec in by_name.items():
            if spec.estimated:
                self.prior(name, spec, -math.inf if name == "t0" else 0.0).pop("centre")

        def weighed(age: float) -> float:
            length = linf.guess * max(-math.expm1(-k.guess * max(age - t0.guess, 0.0)), 1e-9)
            return max(weight.kilograms(length) / KILOGRAMS[weight.unit], 1e-100)

        if max(fecundity) >= 0:
            at_spawning = [weighed(age + stock["spawning_time"]) for age in self.ages]
            stock["fecundity"] = {
                "values": [own if own >= 0 else w for own, w in zip(fecundity, at_spawning, strict=True)]
            }
            if min(fecundity) < 0:
                self.differs(
                    "Fecundity that followed growth at some ages only is fixed at the stated growth."
                )
        self.mortality([weighed(age + 0.5) for age in self.ages])
        (alpha, *_) = specs.recruitment
        if alpha.nature not in (10, 11):
            raise alpha.unsupported("recruitment", "10 or 11")
        self.result.settings["recruitment"] = "beverton_holt" if alpha.nature == 10 else "ricker"
        self.prior("alpha_minus_1", alpha)

    def units(self, linf: float, k: float, t0: float, a: float, b: float) -> tuple[Growth, Weight]:
        pairs = [
            (Growth(linf=linf, k=k, t0=t0, length_unit=length), Weight(coefficient=a, exponent=b, unit=mass))
            for mass in ("kg", "g")
            for length in ("cm", "mm")
        ]
        plausible = ((growth, weight) for growth, weight in pairs if not weight.fault(growth))
        growth, weight = next(plausible, pairs[0])
        self.result.assumed.append(
            f"Lengths in {growth.length_unit} and weights in {weight.unit}, which make the largest fish "
            f"{weight.kilograms(linf):,.3g} kg. Status does not depend on them."
        )
        return growth, weight

    def mortality(self, weights: list[float]) -> None:
        """Its prior is restated about `stock.M`, so that changing that moves it."""
        scale, *exponent = self.specs.mortality
        if scale.nature not in (1, 12) or scale.guess <= 0 or (exponent and abs(exponent[0].guess) > 1):
            raise scale.unsupported("natural mortality", "1 or 12, with a rate above 0 and a power within 1")
        power = exponent[0].guess if exponent else 0.0
        self.result.stock["M"] = scale.guess * fmean(weight**power for weight in weights)
        if exponent:
            self.result.stock["natural_mortality"] = {"form": "lorenzen", "exponent": power}
            if exponent[0].estimated:
                self.prior("m_exponent", exponent[0], -math.inf).pop("centre")
        if not scale.estimated:
            self.result.priors["m"] = "fixed"
            return
        prior = self.prior("m", scale)
        for end in ("lower", "upper"):
            if prior[end] > 0:
                prior[f"{end}_factor"] = prior.pop(end) / scale.guess
        del prior["centre"]

    def curve(self, prefix: str, specs: list[Spec]) -> dict[str, Any]:
        if specs[0].nature == 1:
            if specs[0].estimated or specs[0].guess != 1:
                self.result.leave(f"The level of the flat selectivity of {prefix}: it is 1.")
            return {"form": "knife_edge", "age": 0}
        if (form := _CURVES.get(specs[0].nature)) is None:
            raise specs[0].unsupported("a selectivity", "1, 5, 6 or 7")
        for key, spec in zip(CURVE_KEYS[form], specs, strict=True):
            if spec.estimated and form == "knife_edge":
                self.differs(f"The knife edge of {prefix} is fixed, and not estimated.")
            elif spec.estimated:
                self.prior(f"{prefix}_{key}", spec).pop("centre")
        return {"form": form} | {key: spec.guess for key, spec in zip(CURVE_KEYS[form], specs, strict=True)}

    def indices(self) -> None:
        dat, specs = self.dat, self.specs
        count = dat.whole("the number of indices", 1, limits.SERIES)

        def codes(what: str, least: int, most: int) -> list[Any]:
            return [dat.whole(what, least, most) for _ in range(count)]

        columns = [
            codes("an index's error", -9, 2),
            codes("an index's units", 1, 20),
            dat.numbers(count, "an index's month"),
            codes("an index's scaling", 0, 1),
            codes("an index's variance", 1, len(specs.variances)),
            codes("an index's q", 1, len(specs.catchabilities)),
            codes("an index's selectivity", 1, len(specs.selectivities)),
        ]
        values, modifiers = self.by_year(count, "the indices"), self.by_year(count, "the indices' CVs")
        self.result.data = {"indices": "indices.csv", "series": {}}
        used = []
        for i, index in enumerate(map(_Index, *columns)):
            if self.series(f"index_{i + 1}", index, values[i], modifiers[i]):
                used.append(index)
        if not used:
            raise dat.error("no index has a value of 0 or more, so there is nothing to fit. Add some.")
        for what, sets, links in (
            ("catchability", specs.catchabilities, [index.catchability for index in used]),
            ("selectivity", specs.selectivities, [1, 2, *(index.selectivity for index in used)]),
        ):
            for number, users in Counter(links).items():
                if users > 1 and any(spec.estimated for spec in sets[number - 1]):
                    self.differs(f"Each series that shared {what} {number} estimates its own.")
        self.index_variance(used)

    def by_year(self, count: int, what: str) -> list[dict[int, float]]:
        columns: list[dict[int, float]] = [{} for _ in range(count)]
        for year in self.years:
            for column in columns:
                column[year] = self.dat.number(what)
            self.dat.year(year, what)
        return columns

    def series(self, name: str, index: _Index, values: dict[int, float], modifiers: dict[int, float]) -> bool:
        """Whether it is fitted."""
        hidden = [year for year, value in values.items() if value < 0 and value not in (-1, -9, -99, -999)]
        if hidden:
            self.result.leave(
                f"The negative values of {name} in {year_ranges(hidden)}, which the program skips too."
            )
        seen = {year: value for year, value in values.items() if value >= 0}
        if not any(seen.values()) or index.pdf <= 0:
            reason = "it is switched off" if seen and index.pdf <= 0 else "it has no value above 0"
            self.result.leave(f"All of {name}: {reason}.")
            return False
        if index.pdf == 1 and (zeros := [year for year, value in seen.items() if not value]):
            seen |= dict.fromkeys(zeros, min(filter(None, seen.values())) / 1000)
            self.result.leave(
                f"The zeros of {name} in {year_ranges(zeros)}: as in the program, each is a thousandth "
                "of its least value."
            )
        relative, (q, *trend) = index.units > 9, self.specs.catchabilities[index.catchability - 1]
        divisor = fmean(seen.values()) if index.rescaled and not relative else 1.0
        cvs = {year: abs(modifiers[year]) if self.modified else None for year in seen}
        if relative:
            stated = self.specs.variances[index.variance - 1].guess * self.specs.overall_variance.guess
            variance = log_variance(stated, self.scale)
            cvs = {year: cv_of(variance + (cv or 0.0)) for year, cv in cvs.items()}
            self.differs(f"The error and catchability of {name} are the starting variance and 1.")
        else:
            self.prior(f"q_{name}", q)
        if trend or q.nature != 1:
            self.differs(
                f"The catchability of {name} has only the first parameter of its function {q.nature}."
            )
        if index.pdf == 2 and self.modified:
            self.differs(f"The annual variances of {name}, which has normal errors, are read as CVs.")
        rows = [(name, year, value / divisor, cvs[year]) for year, value in seen.items()]
        self.result.add_rows("indices", ("index", "year", "value", "cv"), rows)
        drift = "ar1" if self.specs.processes["q"].deviations.estimated else "constant"
        self.result.data["series"][name] = {
            "selectivity": self.curve(name, self.specs.selectivities[index.selectivity - 1]),
            "units": "weight" if index.units in (2, 20) else "numbers",
            "timing": index.month / 12,
            "error": "lognormal" if index.pdf == 1 else "normal",
            **({"relative_to_unfished": True} if relative else {"catchability": drift}),
        }
        return True

    def index_variance(self, used: list[_Index]) -> None:
        own, overall = self.specs.variances[used[0].variance - 1], self.specs.overall_variance
        self.result.settings["index_variance"] = "unsquared_cv" if self.modified > 0 else "cv"
        if self.modified < 0:
            self.differs(
                "Annual values are read as CVs and added to the index variance, and do not multiply it."
            )
        if len({index.variance for index in used}) > 1:
            self.differs("The indices share the first variance, and do not each have their own.")

        def cv(value: float) -> float:
            return round(cv_of(log_variance(own.guess * value, self.scale)), 12)

        self.result.priors["extra_cv"] = cv(overall.guess)
        if own.estimated or overall.estimated:
            upper = max(1.0, cv(overall.lower), cv(overall.upper))
            self.result.priors["extra_cv"] = {
                "distribution": "uniform",
                "centre": cv(overall.guess),
                "lower": 0,
                "upper": upper,
            }
            self.result.leave(
                "The priors and bounds of the index variance and the overall variance. Only their product "
                f"enters the fit, so it is one parameter, extra_cv, uniform from 0 to {upper:g}."
            )

    def fishing(self) -> None:
        specs, settings = self.specs, self.result.settings
        scaling = self.dat.whole("the kind of effort", -9, 9)
        (effort,) = self.by_year(1, "effort")
        if scaling and (min(effort.values()) < 0 or not any(effort.values())):
            raise self.dat.error("effort is negative, or always 0. Correct it.")
        nature = specs.historic_f[0].nature
        if nature not in (1, 2):
            raise specs.historic_f[0].unsupported("historic F", "1 or 2")
        if nature == 2 and (specs.historic_f[0].guess or specs.historic_f[0].estimated):
            self.differs("The intercept of historic F is left out: F is in proportion to effort.")
        settings["historic_effort"] = "file" if nature == 2 and scaling else "constant"
        if settings["historic_effort"] == "file":
            largest = 1.0 if scaling == -1 else max(effort.values())
            rows = [(year, value / largest) for year, value in effort.items()]
            self.result.add_rows("effort", ("year", "effort"), rows)
        slope = specs.historic_f[-1]
        self.prior("phi1", slope._replace(pdf=0))
        if slope.estimated and slope.pdf not in (0, 3):
            self.result.leave("The prior on phi1, which the program lists but never applies: it is uniform.")
        settings |= {"modern_year": self.last_historic + 1, "ban_year": self.ban}
        modern, ban = specs.modern_f[0], specs.ban_f[0]
        if modern.nature < 0:
            self.prior("phi2", modern)
        if modern.nature != -1:
            self.differs(
                f"Modern F is a multiple of the last historic year's, and not the function {modern.nature}."
            )
        if self.ban and ban.nature < 0:
            settings["ban_reference_years"] = -ban.nature
            self.prior("phi3", ban)
        elif self.ban:
            self.differs(
                f"F under the ban is a share of the year before's, with the generic prior, and not the "
                f"function {ban.nature}."
            )
        early = self.curve("fishery_early", specs.selectivities[0])
        late = self.curve("fishery_late", specs.selectivities[1])
        settings["selectivity"] = {"early": early, "late": late | {"from_year": self.last_historic + 1}}

    def deviations(self) -> None:
        for name, (rho, variance, deviations) in self.specs.processes.items():
            if not deviations.estimated:
                self.result.priors |= {} if name == "q" else {f"{name}_innovations": 0}
                if name != "recruitment":
                    continue
            spread = variance.guess * (self.specs.overall_variance.guess if name == "q" else 1)
            self.result.priors[f"{name}_sd"] = math.sqrt(log_variance(spread, self.scale))
            self.result.priors[f"{name}_rho"] = rho.guess
            if deviations.estimated:
                self.result.leave(
                    f"The bounds of {deviations.lower:g} and {deviations.upper:g} on the {name} "
                    "deviations: they have none."
                )
                if rho.estimated or variance.estimated:
                    self.differs(f"The correlation and variance of the {name} deviations are not estimated.")
                if deviations.pdf != 1:
                    self.differs(f"The {name} deviations are lognormal, and not additive.")

    def projections(self) -> None:
        dat, stock = self.dat, self.result.stock
        if dat.whole("the selectivity for reference points", 1, 2) == 2:
            self.differs("Reference points use the fishery's selectivity, and not the maturity curve.")
        reference = dat.number("the reference point")
        spread = dat.number("the projected recruitment's spread")
        proxy: Any = -reference / 100 if -100 < reference <= -10 else "msy"
        if proxy == "msy" and reference != -1:
            self.differs(f"MSY stands in for the reference point with the code {reference:g}.")
        stock["management"] = {"msy_proxy": proxy, "msst": "one_minus_m"}
        self.result.assumed.append(
            "MSST is max(1 - M, 0.5) of the reference SSB. Set stock.management.msst to your council's rule."
        )
        rows = []
        for year in self.future:
            rows.append(dat.numbers(2, "the projections"))
            dat.year(year, "the projections")
        if not rows:
            self.result.assumed.append("Projections run for 20 years.")
            return
        stock["projection"] = {
            "last_year": self.future[-1],
            "recruitment_cv": round(cv_of(log_variance(spread, self.scale)), 12) if spread else 0,
        }
        rates = {rate for rate, _ in rows}
        if len(rates) == 1 and min(rates) >= 0:
            stock["projection"]["f"] = min(rates)
        elif rates not in ({-999}, {reference}):
            self.result.lose(
                "advice",
                "The projected F is left out. Projections are at 0, the current F, MFMT and 75% of it, or "
                "stock.projection.f.",
            )
        if any(error for _, error in rows):
            self.result.leave(
                "The implementation error of projected F, which the program does not use either."
            )
