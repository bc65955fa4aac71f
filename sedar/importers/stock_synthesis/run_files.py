"""Reads the starter and parameter files of Stock Synthesis 3.30."""

import re
from collections import defaultdict

from sedar.importers.conversion import Conversion
from sedar.importers.ledger import Ledger, no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.refusals import refuse
from sedar.importers.stock_synthesis.specs import STARTS_SEARCH
from sedar.importers.words import Line

_OUTPUT = "it sets only what the program prints"
_SEARCH = "it steers only the program's search or its sampler"
_CUSTOM_REPORT = 3
_F_UNITS = {
    1: "the catch over the biomass",
    2: "the catch over the number of fish",
    3: "the sum of the fleets' apical rates",
    4: "the mean over ages {}, weighted by numbers",
    5: "the mean over ages {}",
}
_F_SCALES = {1: "the target SPR", 2: "MSY", 3: "the target biomass"}


class Starter:
    def __init__(self, words: Ledger, result: Conversion) -> None:
        self.data = words.word("the data file's name")
        self.control = words.word("the control file's name")
        self.from_estimates = words.whole("the source of starting values", 0, 1)  # 1 is the .par file
        no_effect(
            _OUTPUT, words.number("the detail on the screen"), report := words.number("that of the report")
        )
        if report == _CUSTOM_REPORT:
            while (table := words.number("a custom report, or -999")) != -999:
                no_effect(_OUTPUT, table)
            no_effect(_OUTPUT, table)
        no_effect(_OUTPUT, words.numbers(3, "the settings for output"))
        self.all_priors = words.whole("the flag for the priors of fixed parameters", 0, 1)
        no_effect(_SEARCH, words.number("the flag for soft bounds"))
        no_effect(_OUTPUT, words.number("the number of data files to write"))
        self.last_phase = words.whole("the last phase")
        no_effect(_SEARCH, words.numbers(3, "the settings for MCMC and jitter"))
        no_effect(_OUTPUT, words.numbers(2, "the years of output"))
        count = words.whole("the number of further years of output", 0)
        no_effect(_OUTPUT, count, words.numbers(count, "those years"))
        no_effect(_SEARCH, words.number("the criterion of convergence"))
        if words.whole("the retrospective year"):
            refuse(words.line, "a retrospective year")
        if self.last_phase <= 0:
            result.lose(
                "model",
                "The starter file turns estimation off, but every parameter with a phase is estimated here.",
                self.last_phase,
            )
        if words.left:
            no_effect(_OUTPUT, words.numbers(4, "the settings for reporting biomass and SPR"))
            _basis_of_f(words, result)
        no_effect(
            "it is for MCMC output, a tolerance, the seed, biology that varies in time, or the version",
            words.rest(),
        )


def _basis_of_f(words: Ledger, result: Conversion) -> None:
    units = words.whole("the units in which F is reported", 0, max(_F_UNITS))
    ages = words.numbers(2 * (units >= 4), "the ages over which F is averaged")
    scale = words.number("the scale of the reported F")
    if not units:
        no_effect("the program reports no F", scale)
        return
    basis = _F_UNITS[units].format(" to ".join(f"{age:g}" for age in ages))
    if reference := _F_SCALES.get(int(scale) % 10):
        basis += f", relative to its value at {reference}"
    result.lose(
        "advice",
        f"Stock Synthesis reports F as {basis}. Here F is that on the most selected age, so F and MFMT can "
        "differ from the published values.",
        units,
        ages,
        scale,
    )


def take_estimates(words: Ledger, control: ControlFile) -> None:
    """Puts the values of a .par file in place of the control file's."""
    groups = _groups(words)
    for group, specs in control.in_order.items():
        values = groups.pop(group, [])
        if len(values) != len(specs):
            raise Line(words.file, 1).error(
                f"it has {len(values)} values of {group}, and {control.words.file} has {len(specs)}. Name "
                "the estimates of this model."
            )
        for spec, value in zip(specs, values, strict=True):
            no_effect(f"{words.name} takes its place", spec.value)
            spec.value = value
    recruitment = control.recruitment
    no_effect(f"{words.name} takes its place", recruitment.stated)
    recruitment.stated = {}
    recruitment.stated_in = words
    for group, first in (
        ("recdev_early", recruitment.early.start),
        ("recdev1", recruitment.main.start),
        ("recdev2", recruitment.main.start),
        ("Fcast_recruitments", recruitment.main.stop),
    ):
        recruitment.stated |= dict(enumerate(groups.pop(group, []), first))
    no_effect(STARTS_SEARCH, groups.pop("F_rate", []), groups.pop("Fcast_impl_error", []))
    no_effect(STARTS_SEARCH, groups.pop("parm_dev", []))
    no_effect("it only checks the file", groups.pop("dummy_parm", []), groups.pop("checksum999", []))
    for group in groups:
        raise Line(words.file, 1).error(
            f"it has values of {group[:40]}, and {control.words.file} has none. Name the estimates of this "
            "model."
        )


def _groups(words: Ledger) -> dict[str, list[float]]:
    """The values under each heading, such as `# MGparm[3]:`, by its name."""
    names, name = [], "no named parameter"
    for text in words.text.replace("SRparm", "SR_parm").split("\n"):
        if heading := re.match(r"\s*#\s*(\w+)(\[\d+\])?:", text):
            name = heading[1]
        names.append(name)
    groups = defaultdict(list)
    for line, _, _ in words.entries():
        groups[names[line - 1]].append(words.number(f"a value of {names[line - 1][:40]}"))
    return groups
