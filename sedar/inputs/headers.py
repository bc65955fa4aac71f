"""What the headings of columns mean."""

import re
import unicodedata
from functools import lru_cache

_SYNONYMS = {
    "year": "years yr yy yyyy fishing_year calendar_year survey_year fyear ano annee jahr",
    "index": "series survey name index_name series_name survey_name index_id indices",
    "value": "values obs observed observation estimate est cpue abundance relative_abundance index_value "
    "std_cpue standardized_cpue standardised_cpue standardized_index standardised_index density mean",
    "cv": "c_v coefficient_of_variation coef_var rse pse",
    "se": "s_e stderr std_err std_error standard_error",
    "log_se": "se_log sd_log log_sd sdlog logse logsd",
    "catch": "catches removals total_catch total_removals yield harvest",
    "landings": "landed total_landings",
    "total": "totals sum all",
    "fleet": "fleets gear sector fishery fleet_name",
    "effort": "relative_effort fishing_effort",
    "f": "fishing_mortality",
    "age": "ages",
    "count": "n number numbers frequency freq fish sample_size",
    "length": "size length_bin",
    "mean_length": "average_length mean_size lbar",
    "mean_weight": "average_weight",
    "released": "releases released_alive",
    "discards": "discard discarded",
    "note": "notes comment comments remark remarks source flag",
}
_MEANINGS = {word: key for key, words in _SYNONYMS.items() for word in (key, *words.split())}
_PERCENT = {"percent", "pct", "percentage", "perc"}


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """Without letter case, accents or punctuation.

    >>> plain(" Río Seine: CV (%) ")
    'rio_seine_cv_percent'
    """
    letters = unicodedata.normalize("NFKD", heading.replace("%", " percent ")).casefold()
    return "_".join(re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c))))


def meaning(heading: str) -> str:
    """The standard name of a column, whatever stands in brackets after it; else the heading made plain.

    >>> meaning("Yr"), meaning("CPUE (fish/trip)"), meaning("CV %"), meaning("Seine")
    ('year', 'value', 'cv', 'seine')
    """
    words = plain(unbracketed(heading)).split("_")
    bare = "_".join(word for word in words if word not in _PERCENT)
    bare = re.sub("(?<=length|weight)_(mm|cm|in|g|kg|lb)$", "", bare)
    return _MEANINGS.get(bare, "_".join(words))


def unbracketed(heading: str) -> str:
    return re.sub(r"\([^()]*\)|\[[^][]*\]", " ", heading).strip() or heading


def is_percentage(heading: str) -> bool:
    """A proportional standard error, as the recreational surveys print it, is always one."""
    return bool({*_PERCENT, "pse"} & set(plain(heading).split("_")))


def owner_and_role(heading: str) -> tuple[str, str]:
    """For a column of a wide table: whose it is, and whether it is the value or a kind of error.

    >>> [owner_and_role(text) for text in ("Seine CV (%)", "se.trawl", "Seine index", "CV")]
    [('seine', 'cv'), ('trawl', 'se'), ('seine', 'value'), ('', 'cv')]
    """
    words = [word for word in plain(unbracketed(heading)).split("_") if word not in _PERCENT]
    for size in (3, 2, 1):
        for role, owner in ((words[-size:], words[:-size]), (words[:size], words[size:])):
            if (found := _MEANINGS.get("_".join(role))) in ("cv", "se", "log_se"):
                return "_".join(owner), found or ""
    if _MEANINGS.get(words[-1] if words else "") == "value" or words[-1:] == ["index"]:
        words.pop()
    return "_".join(words), "value"
