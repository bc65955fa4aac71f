"""The set-up of docs/jabba.md, against JABBA's own results for Hawaii's Deep 7 bottomfish."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import TESTS, problem_of, shared, values_of
from pytest import approx

import sedar


@pytest.mark.slow
def test_deep7(empty):
    folder = shared("validation/deep7")
    sedar.init("deep7", "production")
    for table in folder.glob("*.csv"):
        shutil.copy(table, ".")
    blocks = re.findall(r"```yaml\n(.*?)```", (TESTS.parent / "docs/jabba.md").read_text(), re.S)
    for name, text in zip(
        ("data/deep7", "priors/deep7_production", "setup/deep7_production"), blocks, strict=True
    ):
        Path("conf", f"{name}.yaml").write_text(text)
    result = sedar.assess(
        "deep7", overrides=["stock={first_year:1949,last_year:2023}", "diagnostics=none", "report=html"]
    )
    theirs, ours = pd.read_csv("Results.csv", index_col=0)["mu"], result.estimates["median"]
    assert result.run.convergence.ok
    assert [ours["msy"] / 1e6, ours["ssb_ratio"], ours["f_ratio"]] == approx(
        theirs[["MSY", "B_Bmsy.cur", "H_Hmsy.cur"]].tolist(), rel=0.1
    )


def test_r_and_the_capacity_lead_and_the_shape_follows_from_the_biomass_at_msy(empty):
    sedar.init("s", "production")
    priors = ["priors.r={distribution:lognormal,centre:0.1,cv:0.5}", "priors.carrying_capacity=5000"]
    problem = problem_of("stock=s", "model.b_msy_over_k=0.329", *priors)
    values = values_of(problem)
    assert not {"msy", "f_msy", "shape", "usual_f_sd"} & values.keys()
    estimates = problem.setup.model.describe(values, problem.setup.data).estimates
    shape = 0.805  # 0.805 ** (1 / (1 - 0.805)) = 0.329
    assert [estimates[name] for name in ("r", "b0", "f_msy", "msy")] == approx(
        [0.1, 5000, 0.1 / shape, 0.1 / shape * 0.329 * 5000], rel=3e-3
    )
    with pytest.raises(sedar.SedarError, match="takes the place of"):
        problem_of("stock=s", *priors, "priors.f_msy=0.2")
    with pytest.raises(sedar.SedarError, match="form=pella_tomlinson"):
        problem_of("stock=s", "model={form:fox,b_msy_over_k:0.3}")
