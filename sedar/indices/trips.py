"""Indices from trips: delta, Poisson and ordinal models with forward selection (SEDAR 47, section 4)."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from sedar.config.data import Standardisation
from sedar.errors import SedarError
from sedar.indices import glm
from sedar.indices.standardised import Standardised
from sedar.standards.exhibits import Exhibit, Pane, mark

_SIGNIFICANT, _LEAST_SHARE = 0.05, 0.005  # of the deviance with no factors
_METHODS = {
    "delta_lognormal": "a binomial model of whether any were caught, times a lognormal model of the positive "
    "catch rates",
    "delta_gamma": "a binomial model of whether any were caught, times a gamma model of the positive catch "
    "rates",
    "poisson": "a Poisson model of the counts, with its errors scaled by their dispersion",
    "ordinal": "a proportional-odds model of the ranks, whose expected score is the index",
}


class _Part(NamedTuple):
    name: str
    family: str
    records: pd.DataFrame
    y: np.ndarray
    offset: Any = 0.0
    scores: Any = (0.0, 1.0)  # of an ordinal model's ranks


def standardise(records: pd.DataFrame, how: Standardisation, label: str) -> Standardised:
    notes: list[str] = []
    records = _selected(records, how, notes)
    years = np.sort(records["year"].unique())
    value, variance, steps, panes = np.ones(len(years)), np.zeros(len(years)), [], []
    for part in _parts(records, how):
        fit, own = _forward(part, [name for name in how.factors if f":{name}" in records])
        means, relative_variance = _year_means(fit, part, len(years))
        value, variance = value * means, (1 + variance) * (1 + relative_variance) - 1
        steps += own
        panes += _residual_panes(fit, part)
    headings = ["Model", "Factor", "Levels added", "Deviance", "Explained (%)", "p", "Kept"]
    exhibits = [
        Exhibit(
            key="deviance",
            section="4",
            text="Year came first, and then each factor that was significant and explained at least 0.5% of "
            "the deviance, the best first",
            caption=f"{label}: forward selection of factors.",
            columns=dict(zip(headings, zip(*steps, strict=True), strict=True)),
            decimals={"Deviance": 1, "Explained (%)": 2, "p": 3},
            note="A factor that was not kept is shown as added to the final model. Each year's mean is "
            "taken over all years' records, so that every year has the same mix of the other factors.",
        ),
        Exhibit(
            key="residuals",
            section="4",
            text="If a model suits its records, their residuals are standard normal in every year",
            caption=f"{label}: quantile residuals, randomised where the response is a count.",
            alt="Residuals against normal quantiles, and their quartiles by year.",
            panes=panes,
        ),
    ]
    index = pd.DataFrame({"value": value, "cv": np.sqrt(variance)}, index=years)
    return Standardised.of(index, records, label, _METHODS[how.method], exhibits, notes)


def _selected(records: pd.DataFrame, how: Standardisation, notes: list[str]) -> pd.DataFrame:
    positive = records["response"] > 0
    if how.species:
        shares = records.loc[positive, [f":{name}" for name in how.species]].mean()
        associated = list(shares.index[shares >= how.association])
        names = ", ".join(name[1:] for name in associated) or "none"
        kept = positive | records[associated].any(axis=1)
        notes.append(
            f"{kept.sum():,} of {len(records):,} trips are used: those that caught the stock, or a species "
            f"found on {how.association:.1%} of its trips ({names})"
        )
        records, positive = records[kept], positive[kept]
    seen = positive.groupby(records["year"]).transform("any")
    if not seen.all():
        years = ", ".join(map(str, sorted(set(records["year"][~seen]))))
        notes.append(f"nothing was caught in {years}, which gives no index")
    return records[seen]


def _parts(records: pd.DataFrame, how: Standardisation) -> list[_Part]:
    response, effort = records["response"].to_numpy(), records["effort"].to_numpy()
    if how.method in ("poisson", "ordinal") and (response % 1).any():
        raise SedarError(
            f"{how.method} needs whole numbers, and {how.response} has "
            f"{response[response % 1 > 0][0]:g}. Use a delta method."
        )
    if how.method == "poisson":
        return [_Part("Counts", "poisson", records, response, np.log(effort))]
    if how.method == "ordinal":
        ranks, codes = np.unique(response.astype(int), return_inverse=True)
        if not 2 <= len(ranks) <= 20 or (how.scores and len(how.scores) <= ranks[-1]):
            raise SedarError(
                f"{how.response} has {len(ranks)} ranks, up to {ranks[-1]}. Give 2 to 20, and a score "
                "for each from 0."
            )
        scores = np.array(how.scores)[ranks] if how.scores else ranks
        return [_Part("Ranks", "ordinal", records, codes, scores=scores)]
    positive = response > 0
    rate = (response / effort)[positive]
    family, y = ("normal", np.log(rate)) if how.method == "delta_lognormal" else ("gamma", rate)
    presence = [] if positive.all() else [_Part("Presence", "ordinal", records, positive.astype(int))]
    return [*presence, _Part("Positives", family, records[positive], y)]


def _forward(part: _Part, candidates: list[str]) -> tuple[glm.Fit, list[tuple[Any, ...]]]:
    """The final fit, and a row of the deviance table for every factor."""
    chosen = [part.records["year"]]

    def fitted(factors: list[pd.Series]) -> glm.Fit:
        return glm.fit(part.family, part.y, glm.design_of(factors), part.offset)

    def row(name: str, before: glm.Fit, after: glm.Fit) -> tuple[Any, ...]:
        gain, levels = max(before.deviance - after.deviance, 0.0), after.rank - before.rank
        p = float(special.chdtrc(levels, gain / max(after.dispersion, 1e-300))) if levels else 1.0
        share = gain / null.deviance if null.deviance else 0.0
        kept = name == "year" or (p < _SIGNIFICANT and share >= _LEAST_SHARE)
        return part.name, name, levels, after.deviance, 100 * share, p, "yes" if kept else "no"

    null, fit = fitted([0 * chosen[0]]), fitted(chosen)
    rows = [(part.name, "none", None, null.deviance, None, None, ""), row("year", null, fit)]
    while candidates:
        trials = {name: fitted([*chosen, part.records[f":{name}"]]) for name in candidates}
        tried = sorted((row(name, fit, trial) for name, trial in trials.items()), key=lambda own: own[3])
        best = next((own for own in tried if own[-1] == "yes"), None)
        if best is None:
            return fit, rows + tried
        rows.append(best)
        fit, candidates = trials[best[1]], [name for name in candidates if name != best[1]]
        chosen.append(part.records[f":{best[1]}"])
    return fit, rows


def _year_means(fit: glm.Fit, part: _Part, years: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean prediction for all records, were they of each year, and its squared CV by the delta method.

    Averaging on the link scale would let one level with no catch, or nothing but catches, swamp every year.
    """
    others = fit.design[:, years:]
    rest = others @ fit.coefficients[years : fit.design.shape[1]]
    means, variances = np.zeros(years), np.zeros(years)
    for year in range(years):
        predictor, by_cut = rest + fit.coefficients[year], np.zeros(0)
        if part.family == "ordinal":
            above, gains = special.expit(predictor[:, None] - fit.cuts), np.diff(part.scores)
            slopes = above * (1 - above) * gains
            mean, slope, by_cut = part.scores[0] + above @ gains, slopes.sum(axis=1), -slopes.mean(axis=0)[1:]
        else:
            mean = slope = np.exp(predictor + (fit.dispersion / 2 if part.family == "normal" else 0.0))
        gradient = np.concatenate(
            [slope.mean() * (np.arange(years) == year), others.T @ slope / len(slope), by_cut]
        )
        means[year] = mean.mean()
        variances[year] = gradient @ fit.covariance @ gradient / means[year] ** 2
    return means, variances


def _residual_panes(fit: glm.Fit, part: _Part) -> list[Pane]:
    predictor, y, spread = fit.predictor + part.offset, part.y, max(fit.dispersion, 1e-12)
    if part.family == "ordinal":
        cuts = np.array([-np.inf, *fit.cuts, np.inf])
        low, high = special.expit(cuts[y] - predictor), special.expit(cuts[y + 1] - predictor)
    elif part.family == "poisson":
        low, high = (stats.poisson.cdf(count, np.exp(predictor)) for count in (y - 1, y))
    elif part.family == "gamma":
        low = high = special.gammainc(1 / spread, y / np.exp(predictor) / spread)
    else:
        low = high = special.ndtr((y - predictor) / spread**0.5)
    quantiles = low + (high - low) * np.random.default_rng(0).random(len(y))
    residuals = special.ndtri(np.clip(quantiles, 1e-9, 1 - 1e-9))
    levels = special.ndtr(np.linspace(-1, 1, 41) * special.ndtri(1 - 0.5 / len(y)))
    normal = special.ndtri(levels)
    by_year = pd.Series(residuals).groupby(part.records["year"].to_numpy())
    quartiles = by_year.quantile([0.25, 0.5, 0.75]).unstack()
    names = {0.25: "Lower quartile", 0.5: "Median", 0.75: "Upper quartile"}
    lines = [mark("line", quartiles.index, quartiles[level], name) for level, name in names.items()]
    points = [mark("guide", normal, normal), mark("points", normal, np.quantile(residuals, levels))]
    return [
        Pane(title=part.name, x="Normal quantile", y="Residual", marks=points, from_zero=False),
        Pane(
            title=f"{part.name}, by year", x="Year", x_is="year", y="Residual", marks=lines, from_zero=False
        ),
    ]
