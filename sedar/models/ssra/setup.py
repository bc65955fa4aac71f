"""Builds the model for a stock."""

from dataclasses import replace
from functools import partial

import numpy as np

from sedar.config.schema import Config
from sedar.inputs.dataset import Dataset
from sedar.models.common.life import Life
from sedar.models.common.reduction_setup import set_up_reduction
from sedar.models.protocol import Parameter, Setup
from sedar.models.ssra.model import COMPENSATION, Ssra
from sedar.models.ssra.settings import Settings


def set_up(config: Config, dataset: Dataset) -> Setup:
    settings, stock = config.model, config.stock.aged()
    assert isinstance(settings, Settings)
    life = replace(
        Life.of(stock, config.data.mass_unit),
        mortality_before_spawning=settings.mortality_before_spawning,
        catch_time=settings.catch_weight_timing,
        plus_group_grows=settings.plus_group_grows,
    )
    # Steepness and the compensation ratio are one quantity, which takes one prior.
    prior = None if "steepness" in config.priors else settings.compensation_prior
    return set_up_reduction(
        partial(
            Ssra, has_compensation_prior=prior is not None, equal_means=settings.catchability == "equal_means"
        ),
        config,
        dataset,
        life,
        rate=Parameter("f_msy", "F at MSY", stock.M / 2),
        parameters=life.parameters(stock),
        beliefs=np.array([np.log(prior.median), np.sqrt(prior.log_variance)] if prior else []),
        mortality="m",
        labels={COMPENSATION: "Prior on the compensation ratio"},
    )
