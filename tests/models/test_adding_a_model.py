"""A new model is one package, one YAML file and one template, as docs/architecture.md says."""

from pathlib import Path

import pandas as pd
from helpers import TESTS
from pytest import approx

import sedar
from sedar import models

MACROS = (
    "summary",
    "background",
    "description",
    "configuration",
    "likelihood",
    "results",
    "discussion",
    "references",
)


def test_a_model_from_outside_gets_inference_advice_diagnostics_and_a_report(workdir, monkeypatch):
    monkeypatch.setattr(models, "__path__", [*models.__path__, str(TESTS / "models")])
    Path("conf/model").mkdir()
    Path("conf/model/level.yaml").write_text(
        "name: level\ntitle: A level model\ngeneric_priors: {f: {distribution: lognormal, centre: 0.3, "
        "log_sd: 2}}"
    )
    Path("templates/models").mkdir(parents=True)
    Path("templates/models/level.html").write_text(
        "".join(f"{{% macro {name}() %}}Its own {name}.{{% endmacro %}}" for name in MACROS)
    )
    pd.DataFrame({"index": "adults", "year": range(2001, 2016), "value": 0.25, "cv": 0.05}).to_csv(
        "share.csv", index=False
    )
    overrides = [
        "data={indices:share.csv,drop:[young]}",
        "stock.management.msy_proxy=msy",
        "inference=mode",
        "report=html",
    ]
    result = sedar.assess("simfish", "level", overrides)
    assert result.estimates.loc[["f_ratio", "ssb_ratio"], "mode"].tolist() == approx([1.5, 0.5], rel=1e-3)
    assert result.status.overfishing
    assert len(result.tables.retrospective_errors)
    assert "Its own description." in (result.folder / "report.html").read_text()
