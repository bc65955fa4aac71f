"""Indices of abundance from raw trip and survey records. Imports no JAX."""

import pandas as pd

from sedar.config.data import Standardisation
from sedar.errors import SedarError
from sedar.indices import fishing_power, stratified, trips
from sedar.indices.standardised import Standardised


def standardise(records: pd.DataFrame, how: Standardisation, label: str) -> Standardised:
    """`records` has the columns year, response and effort, and each other one under `:name`."""
    if not (records["response"] > 0).any():
        raise SedarError(f"no record has a {how.response} above 0, so there is no index. Check that column.")
    method = {"fishing_power": fishing_power, "stratified": stratified}.get(how.method, trips)
    return method.standardise(records, how, label)
