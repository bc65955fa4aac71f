"""What a report or the terminal says of a pool of runs."""

from typing import Any

from sedar.config.schema import Config
from sedar.report.catches import abc_definition, interim_in_words, own_unit, rebuilding_in_words
from sedar.results.pool import Pool
from sedar.standards.formatting import chance, number, with_interval, within_sentence


def status_in_words(pool: Pool, symbol: str) -> str:
    status = pool.status
    if status.overfished is None:
        return f"There is no pooled status, because {status.why_not}."
    count = sum(bool(run.status_weight) for run in pool.runs)
    biomass, f = (with_interval(pool.estimates[name]) for name in ("msst_ratio", "f_ratio"))
    words = (
        f"Pooled over {count} of {len(pool.runs)} runs, the stock {'is' if status.overfished else 'is not'} "
        f"overfished (probability of being overfished {chance(status.p_overfished)}; {symbol} / MSST "
        f"{biomass}), and overfishing {'is' if status.overfishing else 'is not'} occurring (probability of "
        f"overfishing {chance(status.p_overfishing)}; F / MFMT {f})."
    )
    return (
        f"{words} This is provisional, because {status.reason}."
        if status.standing == "provisional"
        else words
    )


def advice_in_words(pool: Pool, config: Config) -> str:
    if (advice := pool.advice) is None:
        return f"There is no pooled catch advice, because {pool.why_no_advice}." if pool.why_no_advice else ""
    if advice.ofl is None:
        return "There is no pooled OFL, because in most draws there was no last harvest to multiply."
    unit, count = own_unit(advice, config), sum(bool(run.advice_weight) for run in pool.runs)
    source = f"Pooled over {count} runs" if count > 1 else "From one run alone"
    words = f"{source}, the OFL for {advice.year} is {number(unit.of(advice.ofl))} {unit.name}"
    if advice.abc is not None:
        rule = within_sentence(abc_definition(advice, config.stock.management).replace("A ", "a ", 1))
        words += f" and the ABC {number(unit.of(advice.abc))} ({rule})"
    if rebuilding := rebuilding_in_words(advice):
        words += f". {rebuilding}"
    if interim := interim_in_words(advice, config):
        words += f". This assumes {interim}"
    return f"{words}."


def pool_in_words(pool: Pool, config: Config, symbol: str) -> dict[str, Any]:
    """For the templates."""
    return {
        "status": status_in_words(pool, symbol),
        "advice": advice_in_words(pool, config),
        "left_out": pool.left_out,
        "cautions": list(pool.advice.cautions.values()) if pool.advice else [],
    }
