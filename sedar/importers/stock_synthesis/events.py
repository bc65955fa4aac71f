"""Red tides and other predators of a Stock Synthesis model, which kill only in their blocks of years."""

from sedar.importers.ledger import no_effect
from sedar.importers.stock_synthesis.control_file import ControlFile
from sedar.importers.stock_synthesis.refusals import refuse
from sedar.importers.stock_synthesis.specs import Priors, block_within
from sedar.text import identifier

_NEGLIGIBLE = 1e-4  # a rate of death in the other years


def carry_events(control: ControlFile, priors: Priors) -> None:
    file = control.data
    for number, usual in control.biology.predators.items():
        name = file.fleet(number).name
        by_length, by_age = control.by_length[number - 1], control.by_age[number - 1]
        if usual.estimated or abs(usual.value) > _NEGLIGIBLE or (usual.blocks and usual.rule not in (1, 2)):
            refuse(usual.line, f"a predator, {name}, that kills in every year")
        if (
            by_length.number
            or by_length.discards in (1, 2)
            or by_age.number not in (0, 10, 11)
            or by_age.by_sex
        ):
            refuse(by_length.line, f"a predator, {name}, that selects by more than a range of ages")
            continue
        no_effect("it kills next to nothing in the other years", usual.value, usual.rule, by_length.discards)
        ages = [int(spec.value) for spec in by_age.specs] or [int(by_age.number == 10), file.last_age]
        for (first, last), block in usual.blocks:
            if not (span := block_within(file.years, first, last)):
                no_effect("this block is outside the model's years", last, block)
                continue
            event = f"{name} {span[0]}"
            years = list(range(span[0], min(span[1], file.years[-1]) + 1))
            priors.result.settings.setdefault("events", {})[event] = {"years": years, "ages": ages}
            priors.carry(f"{identifier(event)}_mortality", block)
            priors.centred(f"{identifier(event)}_mortality", block.value)
