"""Builds the model for a stock."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from sedar.config.schema import Config
from sedar.errors import SedarError
from sedar.inputs.dataset import Dataset
from sedar.models.common.life import Life
from sedar.models.common.reduction_setup import set_up_reduction
from sedar.models.protocol import Parameter, Setup
from sedar.models.sra.model import BIOMASS, HARVEST_RATE, Sra
from sedar.models.sra.settings import Settings


def set_up(config: Config, dataset: Dataset) -> Setup:
    settings, stock = config.model, config.stock.aged()
    assert isinstance(settings, Settings)
    if stock.natural_mortality.form != "constant" or stock.spawning_time:
        raise SedarError(
            "This model has one survival rate for all ages, and fish spawn at the start of the year. "
            "Set stock.natural_mortality.form=constant and stock.spawning_time=0."
        )
    life = replace(Life.of(stock, config.data.mass_unit), catch_time=0.0, plus_group_grows=False, pulse=True)
    written = {BIOMASS: settings.current_biomass_tonnes, HARVEST_RATE: settings.current_u}
    beliefs = {name: (belief.mean, belief.sd) for name, belief in written.items() if belief}
    setup = set_up_reduction(
        partial(Sra, believed=tuple(beliefs)),
        config,
        dataset,
        life,
        rate=Parameter("u_msy", "Harvest rate at MSY", -math.expm1(-stock.M / 2), upper=1),
        parameters=[
            Parameter("survival", "Natural survival", math.exp(-stock.M), upper=1, set_by="stock.M"),
            *(parameter for parameter in life.parameters(stock) if parameter.name != "m"),
        ],
        beliefs=np.array(list(beliefs.values())),
        mortality="survival",
        labels={BIOMASS: "Prior on current biomass", HARVEST_RATE: "Prior on the current harvest rate"},
    )
    words = {BIOMASS: "Current biomass", HARVEST_RATE: "Current harvest rate"}
    return replace(setup, verdict=replace(setup.verdict, beliefs=[words[name] for name in beliefs]))
