"""Takes a heading apart: its unit, its multiplier, its words, and whatever is not understood."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from sedar.config.stock import KILOGRAMS
from sedar.inputs.vocabulary import CATCH, FILLER, FLEET, PLACE, SIGNS, TOTAL

FISH = "fish"
TONS = "tons"  # which may be metric, short or long
_SPELLINGS = {
    ("g", 1.0): "g gram grams grammes",
    ("kg", 1.0): "kg kgs kilo kilos kilogram kilograms kilogrammes",
    ("lb", 1.0): "lb lbs pound pounds libras",
    ("lb", 1e3): "klb klbs",
    ("lb", 2000.0): "shorttons",
    ("lb", 2240.0): "longtons",
    ("t", 1.0): "t mt tonne tonnes metrictons toneladas",
    ("t", 1e3): "kt kmt kilotonnes ktonnes",
    (TONS, 1.0): "ton tons",
    (FISH, 1.0): "fish number numbers individuals n no nos num pieces",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_LENGTHS = {
    word: unit
    for unit, words in {
        "mm": "mm millimetre millimetres millimeter millimeters",
        "cm": "cm cms centimetre centimetres centimeter centimeters",
        "m": "m metre metres meter meters",
        "in": "in ins inch inches",
    }.items()
    for word in words.split()
}
OF_LENGTH = {"fl", "tl", "sl", "cl", "fork", "total", "standard", "carapace", "length", "of"}
_MULTIPLES = {"hundred": 1e2, "thousand": 1e3, "thous": 1e3, "million": 1e6, "mio": 1e6, "billion": 1e9}
_AMBIGUOUS = {"m", "mm", "mn", "mil", "mill", "mlb", "mlbs", "mmt", "k", "x"}
_OTHER_UNITS = {"oz", "ounces", "cwt", "boxes", "bushels", "barrels", "baskets", "crates", "log", "ln"}
_WEIGHED = {"ww", "whole", "round", "live", "wet", "weight", "wt", "wgt"}
_DRESSED = {"gw", "gutted", "dw", "dressed", "cleaned", "fillet", "meat"}
_BEFORE_A_UNIT = FILLER | CATCH | FLEET | TOTAL | _WEIGHED | _DRESSED | {"metric", "units", "unit"}
_LIKE_A_MULTIPLE = re.compile(r"(th[os]|tsd|tus|taus|mil|mln|bn|doz|lakh|crore)[a-z]*")
# The recreational survey's types of catch: A was seen, B1 was reported dead, and B2 was released alive.
_SURVEY_TYPE = re.compile(r"\ba ?\+ ?b1( ?\+ ?b2)?\b|\(b[12]\)|(?<=observed harvest )\(a\)")
_ALIVE = re.compile(r"\b(alive|b2|live (discard|release)\w*)\b")
_POWER = re.compile(r"(?:x ?)?(?<![\d.])(?:10 ?(?:\^|\*\*) ?|1e\+?0?)(\d)(?!\d)", re.ASCII)
_ZEROS = re.compile(r"(x ?)?(?<![\d.,])(1(?:[,. ']?000)+|000(?:[,. ']?000)*|10+)('?s\b)?(?![\d,^])", re.ASCII)
_SCALE_IN_TITLE = re.compile(
    r"\bin (hundred|thousand|million)s?|\((thousand|million)s?\)|(thousand|million)s of *(\)|$)"
    r"|\b(hundred|thousand|million)s? (of )?(lb|pound|kg|kilo|t\b|ton|metric)"
    r"|(x ?)?10 ?\^ ?\d|x ?1,?00+\b|'000|(?<![\d,])1?,?000(s| ?(?=lb|kg|t\b|ton|mt|metric|pound))"
)


class WrittenUnit(NamedTuple):
    name: str = ""  # a key of KILOGRAMS, FISH or TONS; empty if none is stated
    multiple: float = 1.0

    def __str__(self) -> str:
        return self.name if self.multiple == 1 else f"{self.multiple:.0f} {self.name}".strip()

    def definite(self, usual: str) -> "WrittenUnit":
        """With tons as tonnes, and the usual unit if it has none."""
        return self._replace(name="t" if self.name == TONS else self.name or usual)


class Heading(NamedTuple):
    unit: WrittenUnit
    words: tuple[str, ...]  # but for those of the unit
    remarks: tuple[str, ...]  # what brackets hold apart from the unit, where it is no known name
    unclear: str  # a part that may change the unit, and is not understood
    is_dressed: bool
    is_survey_type: bool = False
    has_live_fish: bool = False

    @property
    def name(self) -> tuple[str, ...]:
        """The words that say whose amount it is."""
        return tuple(word for word in self.words if word not in CATCH | TOTAL | FILLER)

    @property
    def unknown(self) -> str:
        """The first part that is not understood."""
        return self.unclear or "".join(self.remarks[:1])


@lru_cache(maxsize=4096)
def read_heading(heading: str) -> Heading:
    """
    >>> [str(read_heading(text).unit) for text in ("Catch (10³ t)", "hook_klb", "Landings, '000s of fish")]
    ['1000 t', '1000 lb', '1000 fish']
    >>> read_heading("Net landings (M lb)")[1:4]
    (('net', 'landings', 'm'), (), 'm')
    """
    whole = _normalised(heading)
    text, survey_types = _SURVEY_TYPE.subn(lambda found: " unobserved " if found[0] == "(b1)" else " ", whole)
    brackets = r"[(\[{]([^()\[\]{}]*)[)\]}]"
    inside = [part for own in re.findall(brackets, text) for part in re.split(r";|,(?!000)", own)]
    units, multiples, words, unclear = _Part([], [], [], [])
    remarks: list[str] = []
    for position, part in enumerate([re.sub(brackets, " | ", text), *inside]):
        own = _read_part(part, is_bracketed=position > 0)
        units, multiples, words = units + own.units, multiples + own.multiples, words + own.words
        unclear += own.unclear
        unknown = [word for word in own.words if word not in FLEET | CATCH | TOTAL | FILLER | _DRESSED]
        if position and unknown:
            (unclear if own.units or own.multiples else remarks).append(" ".join(unknown))
    if len(words) == 0 and re.fullmatch(r"[A-Z]", heading.strip()):
        return Heading(WrittenUnit(), (heading.strip().lower(),), (), "", False)
    if re.search(r"\b[TG]\b", re.sub(brackets, "", heading)) and not (CATCH & set(words) or multiples):
        unclear.append("T or G")  # as in "Area G"
    # "Pounds of fish" are pounds, but "number (kg)" is in doubt.
    if any(name != FISH for name, _ in units) and not re.search(r"\b(numbers?|individuals)\b", text):
        units = [unit for unit in units if unit[0] != FISH]
    if len(set(units)) > 1 or len(multiples) + any(size != 1 for _, size in units) > 1:
        unclear.append("more than one unit or multiplier")
    name, size = units[0] if units else ("", 1.0)
    if not name and survey_types and not _WEIGHED & set(text.split()):
        name = FISH
    return Heading(
        WrittenUnit(name, size * math.prod(multiples[:2])),
        tuple(word for word in words if word not in _DRESSED),
        tuple(remarks),
        unclear[0] if unclear else "",
        bool(_DRESSED & set(words)),
        bool(survey_types),
        bool(_ALIVE.search(whole)),
    )


def _normalised(heading: str) -> str:
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: f"^{found[0]}", heading[:300].translate(SIGNS))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", raised)
    text = "".join(
        " currency " if unicodedata.category(letter) == "Sc" else letter
        for letter in unicodedata.normalize("NFKD", spaced).casefold()
        if not unicodedata.combining(letter)
    )
    for old, new in (
        ("[×·]|\\*(?= ?10)", " x"),
        ("[’‘`]", "'"),
        ("#", " number "),
        (r"_|(?<!\d)\.|\.(?!\d)", " "),
        (r"(/|\bper\b) ?(year|yr|y|annum)\b", " "),
        (r"\b(metric|short|long) +ton(ne)?s?\b", r"\1tons"),
        (r"\bmil+ +(?=lb|pound)", "million "),
        (r"\bk +(?=lb|pound|t\b|mt\b|ton|fish)", "thousand "),
        (r"\bno +(?=\d)", ""),
        (r"\b(?!kilo)([a-z]{3,}?)(klbs?|lbs|kgs?|tonnes)\b", r"\1 \2"),
    ):
        text = re.sub(old, new, text)
    return text


class _Part(NamedTuple):
    units: list[tuple[str, float]]
    multiples: list[float]
    words: list[str]
    unclear: list[str]


def _begins_name(word: str, following: str) -> bool:
    """As in `Pound nets`, `Fish traps` and `Ten Thousand Islands`."""
    if word == "fish":
        return following.removesuffix("s") in FLEET - {"discard", "discarded", "dead", "observed"}
    continues_unit = following in _UNITS or following in CATCH | FILLER | TOTAL | _WEIGHED | _DRESSED
    return word in ("pound", "ton", *_MULTIPLES) and following.isalpha() and not continues_unit


def _read_part(text: str, is_bracketed: bool) -> _Part:
    part = _Part([], [float(f"1e{power}") for power in _POWER.findall(text)], [], [])

    def multiple(found: re.Match[str]) -> str:
        """A bare 10 or 100 outside brackets may be part of a name, as in "Area 10"."""
        digits = re.sub(r"\D", "", found[2]).removeprefix("1")
        before = found.string[: found.start()].split()[-1:]
        if PLACE & set(before) and not (is_bracketed or found[1] or found[3]):
            return found[0]
        if is_bracketed or found[1] or found[3] or len(digits) > 2 or (CATCH | {"in"}) & set(before):
            part.multiples.append(10.0 ** min(len(digits), 30))
            return " "
        return found[0]

    text = _ZEROS.sub(multiple, _POWER.sub(" ", text))
    tokens = re.findall(r"[^\W\d]+|\d+|[/|^]", text)
    for position, token in enumerate(tokens):
        before, after = tokens[position - 1] if position else "", "".join(tokens[position + 1 :][:1])
        if not is_bracketed and _begins_name(token, after):
            part.words.append(token)
            if token in _MULTIPLES or after.removesuffix("s") not in FLEET:
                part.unclear.append(token)
        elif token in _UNITS:
            part.units.append(_UNITS[token])
        elif token.removesuffix("s") in _MULTIPLES:
            part.multiples.append(_MULTIPLES[token.removesuffix("s")])
        elif token in ("/", "per") and (before in _UNITS or before in CATCH) and after.isalpha():
            part.words.append("rate")
        elif token in ("/", "^"):
            if token == "^" or part.multiples or before in _UNITS:
                part.unclear.append(token)
        elif token not in _WEIGHED and token != "|":
            part.words.append(token)
            is_scale = token in _AMBIGUOUS or (token.isdigit() and (is_bracketed or int(token[:9]) >= 10))
            if token == "e" and after.isdigit() and (before in CATCH or before in _UNITS):
                part.unclear.append(token + after)
            is_scale |= bool(_LIKE_A_MULTIPLE.fullmatch(token))
            is_attached = after in _UNITS or (token in _AMBIGUOUS and (before in _UNITS or before in CATCH))
            if token in _OTHER_UNITS or token.startswith(("mlb", "mmt")) or (is_scale and is_attached):
                part.unclear.append(token)
    return part


def stated_unit(text: str) -> WrittenUnit | None:
    """Of text that should hold a unit and nothing else."""
    if text == "1":
        return WrittenUnit()
    found = read_heading(f"({text})")
    return None if found.name or found.unclear else found.unit


def unit_in_title(title: str) -> WrittenUnit:
    """What a sentence seems to say of the unit. A lone letter or a number in it says nothing."""
    text = _normalised(title)
    text = re.sub(r"(?<![(\d])(?<!in )(?<!000 )\b[tg]\b(?!\))|\b(fish|n|no|nos|num)\b(?!\))", " ", text)
    counted = re.search(r"\b(in numbers?|numbers? of fish|s of fish|000 fish)\b", _normalised(title))
    masses = [_UNITS[word] for word in re.findall(r"[a-z]+", text) if _UNITS.get(word, (FISH,))[0] != FISH]
    name, size = masses[0] if masses else (FISH if counted or "(numbers)" in text else "", 1.0)
    scale = _SCALE_IN_TITLE.search(text)
    return WrittenUnit(
        name, size * (read_heading(f"({scale[0].strip('()')})").unit.multiple if scale else 1.0)
    )


def looks_like_multiple(word: str) -> bool:
    return word in _AMBIGUOUS or bool(_LIKE_A_MULTIPLE.fullmatch(word))


def unclear_in_title(title: str) -> str:
    """A word before a unit of mass that may be a multiplier.

    >>> unclear_in_title("Table 2. Landings (thsd t) by year"), unclear_in_title("Those landings, in kg")
    ('thsd', '')
    """
    text = _normalised(title)
    for opening, word, unit in re.findall(r"(?=(\( ?|\bin |\b)([a-z]+) +(?:of +)?([a-z]+)\b)", text):
        is_mass = _UNITS.get(unit, (FISH,))[0] != FISH
        is_known = word in _BEFORE_A_UNIT or word in _UNITS or word.removesuffix("s") in _MULTIPLES
        if is_mass and not is_known and (opening or looks_like_multiple(word)):
            return str(word)
    return ""


def kilograms(unit: WrittenUnit) -> float:
    return unit.multiple * KILOGRAMS[unit.definite("").name]


def length_unit(heading: str) -> tuple[str | None, str]:
    """The unit of length, and any part in brackets that is not understood.

    >>> length_unit("Mean length (inches)"), length_unit("Length in cm"), length_unit("Length (0.5 cm)")
    (('in', ''), ('cm', ''), ('cm', '0.5'))
    """
    text = _normalised(heading.replace('"', " in "))
    units = [_LENGTHS[word] for word in re.findall(r"[^\W\d]+", text) if word in _LENGTHS]
    inside = re.findall(r"[\w.]+", " ".join(re.findall(r"[(\[](.*?)[)\]]", text)))
    unknown = [word for word in inside if word not in _LENGTHS and word not in OF_LENGTH]
    return (units[-1] if units else None), " ".join(unknown)
