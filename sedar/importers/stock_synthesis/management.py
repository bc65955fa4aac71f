"""The benchmarks and the forecast of a Stock Synthesis model, as a council's rules."""

from collections import defaultdict
from typing import Any

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.data_file import LANDING
from sedar.importers.stock_synthesis.forecast_file import ForecastFile
from sedar.importers.stock_synthesis.specs import bounded_exp, rounded
from sedar.inputs.spans import year_ranges

_SPR, _MSY, _TARGET, _RECENT_F, _STATED_F = range(1, 6)  # the bases of MSY, and of a forecast
_F_01 = 2  # the kind of benchmarks in which it takes the place of the target biomass
_DEAD, _RETAINED = 2, 3  # the bases of a stated catch
_UNFISHED, _AT_MSY = "unfished SSB", "the SSB at MSY"
_RECENT_MEAN = 3  # the basis of recruitment in a forecast
_USUAL_MSST = 0.75


class ManagementConverter:
    """It reads the fleets' settings, so it follows their conversion."""

    def __init__(self, forecast: ForecastFile, control: ControlFile, result: Conversion) -> None:
        self.forecast = forecast
        self.projection = forecast.projection
        self.control = control
        self.result = result
        self.years = control.data.years
        self.fleets: dict[str, dict[str, Any]] = result.settings["fleets"]
        self.directed = [name for name, fleet in self.fleets.items() if not fleet.get("bycatch")]
        self.discarding = any("release_mortality" in fleet for fleet in self.fleets.values())
        self.rules: dict[str, Any] = {}
        result.stock["management"] = self.rules
        self._limits()
        self._shares()
        self._selectivity()
        self._control_rule()
        self._stated_catches()
        self._other_options()

    def _span(self, pair: list[float]) -> range:
        start, end = self.years[0], self.years[-1]
        dates = [start if year == -999 else int(year) + end * (year <= 0) for year in pair]
        first, last = sorted(min(max(date, start), end) for date in dates)
        return range(first, last + 1)

    def _limits(self) -> None:
        """MFMT is the F that the forecast takes as its limit or, failing that, the one it takes for MSY."""
        forecast = self.forecast
        basis = forecast.kind if forecast.kind in (_SPR, _TARGET) else forecast.msy
        is_target = basis == _TARGET and forecast.benchmarks != _F_01
        if basis == _MSY:
            self.rules["msy_proxy"], words = "msy", "the F of MSY"
        elif is_target:
            spr = self._spr_at(forecast.biomass)
            self.rules["msy_proxy"] = spr
            words = f"the F of {spr:.1%} SPR, which at its steepness leaves {forecast.biomass:.0%} of SSB"
        elif basis == _TARGET:
            self.rules["msy_proxy"], words = "f_0.1", "F0.1"
        else:
            self.rules["msy_proxy"], words = forecast.spr, f"the F of {forecast.spr:.1%} SPR"
        if basis == _RECENT_F:
            self.result.lose("model", f"The last year's F stood for MSY, but here MFMT is {words}.", basis)
        if isinstance(self.rules["msy_proxy"], str) and self.discarding:
            self.result.lose("model", "The yield that sets MFMT is of landings, and not of all dead fish.")
        self.rules["msst"] = self._msst(basis, is_target)
        self.result.assumed.append(
            f"MFMT is {words}, as in forecast.ss. Set your council's stock.management."
        )
        others = "it sets a benchmark that is not the limit"
        no_effect(others, [] if is_target else forecast.biomass)
        no_effect(others, forecast.spr if basis in (_MSY, _TARGET) else [])
        no_effect(others, forecast.msy if forecast.kind in (_SPR, _TARGET) else [])
        no_effect(others, forecast.benchmarks if basis != _TARGET and forecast.limit is None else [])

    def _spr_at(self, depletion: float) -> float:
        steepness = self.control.recruitment.specs[1].value
        curve = self.result.settings.get("recruitment")
        if curve == "ricker":
            spr = bounded_exp(-steepness * (1 - depletion))
        else:
            inverse_alpha = 0.0 if curve else (1 - steepness) / (4 * max(steepness, 0.2))
            spr = depletion + (1 - depletion) * inverse_alpha
        if curve != "constant" and self.control.recruitment.specs[1].estimated:
            self.result.lose(
                "model",
                f"The target of {depletion:.0%} of unfished SSB is fixed at {spr:.1%} SPR, though steepness "
                "is estimated.",
            )
        return rounded(spr)

    def _msst(self, basis: int, is_target: bool) -> float:
        forecast = self.forecast
        if forecast.limit is None:
            self.result.assumed.append(f"The files have no MSST: it is {_USUAL_MSST:.0%} of the SSB at MFMT.")
            return _USUAL_MSST
        if 0 < forecast.limit <= 1 and basis == (forecast.msy or _SPR):
            return forecast.limit
        if is_target and 0 < -forecast.limit <= forecast.biomass:
            return rounded(-forecast.limit / forecast.biomass)
        self.result.lose(
            "model",
            f"The limit of {abs(forecast.limit):.0%} of {_UNFISHED if forecast.limit < 0 else _AT_MSY} is "
            f"replaced by an MSST of {_USUAL_MSST:.0%} of the SSB at MFMT.",
            forecast.limit,
        )
        return _USUAL_MSST

    def _shares(self) -> None:
        """Benchmarks and projections have one set of shares here, which is that of the benchmarks."""
        forecast, projection = self.forecast, self.projection
        as_forecast = forecast.share_basis == 2
        is_stated = projection.share_basis == 2
        pair = projection.share_years if as_forecast else forecast.share_years
        span = self._span(pair)
        recent = range(span[0], self.years.stop)
        self.result.settings["allocation_years"] = len(recent)
        no_effect("the benchmarks take the forecast's shares", forecast.share_years if as_forecast else [])
        no_effect("the shares are stated", projection.share_years if is_stated else [])
        own_years = [] if as_forecast else projection.share_years
        of_forecast = [projection.share_basis, projection.shares, own_years]
        if len(self.directed) == 1:
            no_effect("one fleet has all of the directed F", forecast.share_basis, pair[1], of_forecast)
        elif as_forecast and is_stated:
            self._stated_shares()
        else:
            if span != recent:
                self.result.lose(
                    "model",
                    f"The benchmarks take the fleets' shares of F from {year_ranges(recent)}, and not from "
                    f"{year_ranges(span)}.",
                    pair[1],
                )
            later = self._span(projection.share_years)
            if forecast.kind > 0 and (is_stated or later != span):
                instead = "the stated ones" if is_stated else f"those of {year_ranges(later)}"
                self.result.lose(
                    "advice", f"Projections keep the benchmarks' shares of F, and not {instead}.", of_forecast
                )
            elif later == span:
                no_effect("the benchmarks and the forecast have the same years", forecast.share_basis)

    def _stated_shares(self) -> None:
        names = dict(enumerate((fleet.name for fleet in self.control.data.fleets), 1))
        shares = dict.fromkeys(self.directed, 0.0)
        for season, number, share in self.projection.shares:
            no_effect("there is one season", season)
            if share < 0 or number not in names:
                raise self.forecast.last_line.error(
                    f"fleet {number:g} has {share:g} of F. Give each fishing fleet a share of 0 or more."
                )
            name = names[int(number)]
            if name in shares:
                shares[name] = share
            elif name in self.fleets or not share:
                no_effect("this fleet has no part of the directed F", number, share)
            else:
                self.result.lose(
                    "model", f"The share of F for {name}, which has no catch, is left out.", number, share
                )
        if not any(shares.values()):
            raise self.forecast.last_line.error(
                "no fleet with landings has a share of F. Give one a share above 0."
            )
        for name, share in shares.items():
            self.fleets[name]["f_share"] = share

    def _changes_in(self, years: range) -> bool:
        """Whether any fleet's curves differ between two of these years."""
        blocks = [change["years"] for fleet in self.fleets.values() for change in fleet.get("changes", [])]
        return any(first in years[1:] or last in years[:-1] for first, last in blocks)

    def _selectivity(self) -> None:
        projection, last = self.projection, self.years[-1]
        same = "the fleets' curves are the same in all of these years"
        span = self._span(self.forecast.selectivity_years)
        if self._changes_in(range(span[0], last + 1)):
            self.result.lose(
                "model",
                f"The benchmarks take the selectivity of {last}, and not that of {year_ranges(span)}.",
                self.forecast.selectivity_years,
            )
        no_effect(same, self.forecast.selectivity_years)
        if projection.follows_blocks:
            span = range(last, last + projection.length + 1)
        else:
            span = range(self._span(projection.selectivity_years)[0], last + 1)
        of_forecast = [projection.selectivity_years, projection.own_selectivity]
        if self._changes_in(span) or (projection.follows_blocks and self._has_block_in(span[1:])):
            self.result.lose(
                "advice",
                f"Projections keep the selectivity of {last}, though the forecast's was another.",
                of_forecast,
            )
        no_effect(same, of_forecast)

    def _has_block_in(self, years: range) -> bool:
        specs = self.control.in_order.get("selparm", [])
        return any(first in years for spec in specs for (first, _), _ in spec.blocks)

    def _control_rule(self) -> None:
        projection, lose = self.projection, self.result.lose
        ramp = [projection.ramp, projection.anchor]
        if not projection.control_rule or projection.loops == 1:
            no_effect("the forecast applies no control rule", ramp, projection.buffer, projection.buffers)
            no_effect("the forecast applies no control rule", projection.loops)
            return
        top, foot = projection.ramp[0], abs(projection.ramp[1])
        anchor = _AT_MSY if top < 0 or projection.anchor == 3 else _UNFISHED
        # Rules 1 and 3 put the ramp on the catch, and rules 2 and 4 on F.
        if projection.control_rule % 2 and anchor == _UNFISHED and 0 <= projection.ramp[1] < top <= 1:
            self.rules["ramp"] = {"closed": foot, "full": top}
        elif top:
            lose(
                "advice",
                f"The control rule's ramp, which lowers the catch below {1 if top < 0 else top:.1%} of "
                f"{anchor} to nothing at {foot:.1%}, is left out.",
                ramp,
            )
        no_effect("the control rule has no ramp", ramp)
        key = "abc_f_fraction" if projection.control_rule < 3 else "abc_buffer"
        by_year = {int(year): value for year, value in projection.buffers}
        if by_year and all(0 < value <= 2 for value in by_year.values()):
            self.rules[key] = ({} if min(by_year) <= self.years.stop else {self.years.stop: 1.0}) | by_year
        elif by_year:
            values = list(by_year.values())
            lose(
                "advice",
                f"The buffers by year, from {values[0]:g} to {values[-1]:g}, are left out. Set "
                f"stock.management.{key} to buffers above 0.",
                projection.buffer,
                projection.buffers,
            )
        elif not 0 < projection.buffer <= 2:
            lose("advice", f"The buffer of {projection.buffer:g} is left out.", projection.buffer)
        elif projection.buffer != 1:
            self.rules[key] = projection.buffer

    def _stated_catches(self) -> None:
        """They are the interim catch, if they are every fleet's landings in weight in the first years."""
        projection, file = self.projection, self.control.data
        future = range(self.years.stop, self.years.stop + projection.length)
        rows = [row for row in projection.catches if row[0] in future]
        no_effect("it is not in the forecast's years", [row for row in projection.catches if row not in rows])
        no_effect("it sets only how many years the program shows", projection.length)
        if not rows:
            no_effect("no catch is stated", projection.catch_basis)
            return
        weighed = {
            number: fleet.name
            for number, fleet in enumerate(file.fleets, 1)
            if fleet.in_weight and not fleet.multiplied and fleet.kind == LANDING
        }
        landings = (_RETAINED,) if self.discarding else (_RETAINED, _DEAD)
        catches: dict[int, dict[str | None, float]] = defaultdict(dict)
        for year, season, number, catch, *basis in rows:
            no_effect("there is one season", season)
            is_landed = [*basis, projection.catch_basis][0] in landings and catch >= 0
            catches[int(year)][weighed.get(int(number)) if is_landed else None] = catch
        years = sorted(catches)
        is_whole = all(set(by_fleet) == set(self.directed) for by_fleet in catches.values())
        if is_whole and years == list(future[:-1][: len(years)]):
            self.result.stock["projection"] = {"first_year": years[-1] + 1, "interim_catch": dict(catches)}
        else:
            self.result.lose(
                "advice",
                f"The catches that are stated for {year_ranges(years)} are left out. Give them as "
                "stock.projection.interim_catch.",
                rows,
                projection.catch_basis,
            )

    def _other_options(self) -> None:
        forecast, projection, lose = self.forecast, self.projection, self.result.lose
        if forecast.kind in (_RECENT_F, _STATED_F):
            level = "the recent F" if forecast.kind == _RECENT_F else f"an F of {projection.multiplier:g}"
            lose("advice", f"The forecast was at {level}, but the OFL here is at MFMT.", forecast.kind)
        no_effect(
            "the forecast is not at a stated F", [] if forecast.kind == _STATED_F else projection.multiplier
        )
        basis, multiplier = projection.recruitment
        if basis == _RECENT_MEAN:
            span = self._span(projection.recruitment_years)
            self.result.stock.setdefault("projection", {})["recruitment"] = {"years": [span[0], span[-1]]}
        elif basis > 1 or (basis == 1 and multiplier != 1):
            mean = f"the mean of {year_ranges(self._span(projection.recruitment_years))}"
            level = {1: "the curve's", 2: "the unfished level"}.get(int(basis), mean)
            times = f"{multiplier:g} times " if multiplier != 1 else ""
            lose(
                "advice",
                f"Projected recruitment follows the stock-recruit curve, and is not {times}{level}.",
                projection.recruitment,
                projection.recruitment_years,
            )
        no_effect("recruitment follows the curve", multiplier, projection.recruitment_years)
        if projection.caps:
            lose(
                "advice",
                "The forecast's caps on catch, and its allocations among fleets, are left out.",
                projection.caps,
                projection.cap_settings,
            )
        no_effect("there are no caps or allocations", projection.cap_settings)
        if projection.implementation_error > 0:
            lose(
                "advice",
                f"The implementation error of {projection.implementation_error:g} in future catches is left "
                "out.",
                projection.implementation_error,
            )
