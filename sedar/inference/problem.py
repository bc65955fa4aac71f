"""A model, its data and its priors, ready to fit."""

from dataclasses import dataclass, replace

from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inference.posterior import Posterior
from sedar.inference.priors import ResolvedPrior, resolve_priors
from sedar.inputs.dataset import Dataset
from sedar.models import registry
from sedar.models.common.catches import refuse_unread_removals
from sedar.models.common.unreported import refuse_unreported
from sedar.models.protocol import Data, Setup

_OPTIONAL_DATA = {
    "indices": "indices",
    "effort": "effort data",
    "f_observations": "observations of F",
    "ages": "age samples",
    "lengths": "lengths",
    "compositions": "compositions",
    "landed_numbers": "landings in numbers",
    "discards": "discards",
    "discard_fractions": "discard fractions",
    "aged_lengths": "ages at length, or lengths at age,",
}


@dataclass(frozen=True)
class Problem:
    config: Config
    dataset: Dataset
    setup: Setup
    priors: list[ResolvedPrior]
    posterior: Posterior
    notes: list[str]

    @classmethod
    def of(cls, config: Config, dataset: Dataset) -> "Problem":
        setup = registry.set_up(config, dataset)
        refuse_unread_removals(config, dataset, setup.reads)
        priors, notes = resolve_priors(setup, config)
        for key, words in _OPTIONAL_DATA.items():
            if getattr(dataset, key) and key not in setup.reads:
                notes.append(f"This set-up does not use the {words} that were supplied.")
        notes += [
            f"This set-up has one sex, and takes the sample '{name}' as that of all fish."
            for name, sample in config.data.compositions.items()
            if sample.use and sample.sex in ("female", "male") and "aged_lengths" not in setup.reads
        ]
        notes += [f"Lost in conversion: {loss}" for loss in config.data.not_converted.losses]
        if setup.verdict.assumes_status and (sampler := config.inference).method == "nuts":
            changed = {"method": "sir", "draws": sampler.chains * sampler.draws}
            config = config.model_copy(update={"inference": sampler.model_copy(update=changed)})
            notes.append("With nothing to fit, the priors are drawn directly, as by inference=sir.")
        if (kind := config.stock.management.proxy_kind) not in setup.model.benchmarks:
            lacking = {"yield": "MSY", "slope": "F0.1", "spr": "SPR"}[kind]
            fix = "an SPR, such as 0.4" if "spr" in setup.model.benchmarks else "msy"
            raise SedarError(f"stock.management.msy_proxy: this model has no {lacking}. Set it to {fix}.")
        if config.stock.projection.catch_tonnes is not None and not setup.has_scale:
            raise SedarError(
                "stock.projection.catch_tonnes: this model has no scale, so it cannot project a catch. "
                "Set it to null."
            )
        refuse_unreported(setup.verdict.unreported, config.stock.years)
        posterior = Posterior.of(setup.model, setup.data, priors)
        return cls(config, dataset, setup, priors, posterior, dataset.notes + setup.report.notes + notes)

    def with_fixed(self, name: str, value: float) -> "Problem":
        """Another value of a parameter that is already fixed."""
        return replace(self, posterior=self.posterior.with_fixed(name, value))

    def with_data(self, data: Data) -> "Problem":
        setup = replace(self.setup, data=data, inference=replace(self.setup.inference, looser_data=()))
        return replace(self, setup=setup, posterior=self.posterior.with_data(data))

    def with_priors_as_of(self, year: int) -> "Problem":
        """Generic priors take their centres and bounds from the data. These take none from later years."""
        stock = self.config.stock.model_copy(update={"last_year": year})
        config = self.config.model_copy(update={"stock": stock})
        earlier = resolve_priors(registry.set_up(config, self.dataset.until(year)), config)[0]
        # The earlier years may lack the samples for which a parameter is estimated. It then keeps its prior.
        known = {(prior.parameter.name, prior.free): prior for prior in earlier if not prior.parameter.years}
        priors = [known.get((prior.parameter.name, prior.free), prior) for prior in self.priors]
        posterior = Posterior.of(self.setup.model, self.setup.data, priors)
        return replace(self, priors=priors, posterior=posterior)
