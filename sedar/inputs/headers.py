"""What the headings of columns mean."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

from sedar.inputs.units import read_heading
from sedar.inputs.vocabulary import (
    CATCH,
    DOUBTFUL,
    ESTIMATE,
    FILLER,
    FLEET,
    LABEL,
    QUALIFIER,
    QUANTITY,
    SIGNS,
    TOTAL,
)

_SYNONYMS = {
    "year": "years yr yy yyyy fishing_year calendar_year survey_year fyear ano annee jahr",
    "index": "series survey name index_name series_name survey_name index_id indices",
    "value": "values obs observed observation estimate est cpue abundance relative_abundance index_value "
    "std_cpue standardized_cpue standardised_cpue standardized_index standardised_index density mean",
    "cv": "c_v coefficient_of_variation coef_var rse pse",
    "se": "s_e stderr std_err std_error standard_error",
    "log_se": "se_log se_ln sd_log log_sd sdlog logse logsd",
    "catch": "catches removals total_catch total_removals yield harvest",
    "landings": "landed total_landings",
    "total": "totals sum all",
    "fleet": "fleets gear sector fishery fleet_name",
    "effort": "relative_effort fishing_effort",
    "f": "fishing_mortality",
    "age": "ages",
    "count": "n number numbers frequency freq fish counts",
    "sample_size": "n_effective effective_n n_eff neff effn ess nsamp effective_sample_size input_n",
    "proportion": "proportions prop share fraction",
    "length": "size length_bin length_class size_class lengths fork_length total_length",
    "mean_length": "average_length avg_length mean_size lbar",
    "mean_weight": "average_weight avg_weight mean_wt",
    "released": "releases released_alive",
    "discards": "discard discarded",
    "note": "notes comment comments remark remarks source flag",
}
_MEANINGS = {word: key for key, words in _SYNONYMS.items() for word in (key, *words.split())}
_NO_ERRORS = ("count", "sample_size", "note", "mean_weight", "discards", "value")
_PERCENT = {"percent", "pct", "percentage", "perc"}
_UNIT_OF_SIZE = re.compile(
    "(?<=length|weight)(_in)?_(mm|cm|in|inch(es)?|(milli|centi)met(re|er)s|g|grams|kgs?|kilograms|lbs?|pounds)$"
)
_COUNT = re.compile("(n|no|num|number|count)_?(of_)?(fish|measured|aged|fish_measured|fish_aged)|fish_count")


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """Without letter case, accents or punctuation.

    >>> plain(" Río Seine: CV (%) ")
    'rio_seine_cv_percent'
    """
    letters = unicodedata.normalize("NFKD", heading.translate(SIGNS)).casefold()
    return "_".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def tokens_of(heading: str) -> set[str]:
    return set(plain(heading).split("_"))


def meaning(heading: str) -> str:
    """The standard name of a column, whatever stands in brackets after it; else the heading made plain.

    >>> meaning("Yr"), meaning("CPUE (fish/trip)"), meaning("CV %"), meaning("Seine")
    ('year', 'value', 'cv', 'seine')
    """
    words = plain(unbracketed(heading)).split("_")
    bare = "_".join(word for word in words if word not in _PERCENT)
    unitless = _UNIT_OF_SIZE.sub("", bare)
    found = _MEANINGS.get(unitless, unitless if unitless == "weight" else "_".join(words))
    if found not in _SYNONYMS and _COUNT.fullmatch(bare):
        return "count"
    if found not in _SYNONYMS and (spaced := re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", heading)) != heading:
        return own if (own := meaning(spaced)) in _SYNONYMS else found
    return "log_se" if found in ("se", "sd") and _is_of_logarithm(heading) else found


def resembles(heading: str, standard: str) -> bool:
    """Whether it is all but one of the names of that column.

    >>> resembles("Nsamps", "sample_size"), resembles("Trips", "sample_size")
    (True, False)
    """
    names = [standard, *_SYNONYMS.get(standard, "").split()]
    return bool(get_close_matches(plain(heading), [name for name in names if len(name) > 3], 1, 0.85))


def _is_of_logarithm(heading: str) -> bool:
    return bool({"log", "ln"} & tokens_of(heading))


def unbracketed(heading: str) -> str:
    return re.sub(r"\([^()]*\)|\[[^][]*\]", " ", heading).strip() or heading


def is_percentage(heading: str) -> bool:
    """A proportional standard error, as the recreational surveys print it, is always one."""
    return bool({*_PERCENT, "pse"} & tokens_of(heading))


def owner_and_role(heading: str) -> tuple[str, str]:
    """For a column of a wide table: whose it is, and whether it is the value or a kind of error.

    >>> [owner_and_role(text) for text in ("Seine CV (%)", "se.trawl", "Seine index", "CV")]
    [('seine', 'cv'), ('trawl', 'se'), ('seine', 'value'), ('', 'cv')]
    """
    words = [word for word in plain(unbracketed(heading)).split("_") if word not in _PERCENT]
    for size in (3, 2, 1):
        for role, owner in ((words[-size:], words[:-size]), (words[:size], words[size:])):
            if (found := _MEANINGS.get("_".join(role))) in ("cv", "se", "log_se"):
                is_log_se = found == "se" and _is_of_logarithm(heading)
                return "_".join(owner), "log_se" if is_log_se else str(found)
    if (found := meaning(heading)) in ("cv", "se", "log_se"):  # in one word, as StandardError is
        return "", found
    if _MEANINGS.get(words[-1] if words else "") == "value" or words[-1:] == ["index"]:
        words.pop()
    return "_".join(words), "value"


def is_label(heading: str) -> bool:
    """Whether it heads dates, places, species or codes.

    >>> is_label("Fishing area"), is_label("Area 3")
    (True, False)
    """
    words = tokens_of(unbracketed(heading))
    return bool(words & LABEL) and words <= LABEL | QUALIFIER


def has_own_error(heading: str) -> bool:
    """Whether it is an estimate, so that a bare `CV` on its right is its own and not an earlier column's.

    >>> has_own_error("Nominal CPUE"), has_own_error("Depth")
    (True, False)
    """
    own = read_heading(heading)
    is_amount = bool(own.unit.name) and meaning(heading) != "count"
    is_named = bool(set(own.words) & (ESTIMATE | CATCH | FLEET - LABEL))
    return is_amount or is_named or meaning(heading) == "value"


def is_other_quantity(heading: str) -> bool:
    """Whether every word is understood, and none suggests an error or a count of the fish measured."""
    words = {word for word in read_heading(unbracketed(heading)).words if not word.isdigit()}
    if words & {"sd", "se", "cv", "var", "variance", "error"}:
        return False
    telling = LABEL | QUANTITY | DOUBTFUL | CATCH | TOTAL
    is_known = bool(words & telling) and words <= telling | FLEET | FILLER | QUALIFIER
    return is_known or meaning(heading) in _NO_ERRORS
