"""The self-test on models that fit lengths, and on one that fits nothing."""

import pytest

import sedar

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("empty")]
QUICK = ["report=html", "diagnostics.peels=0", "diagnostics.profiles=false", "diagnostics.self_test=40"]


@pytest.mark.parametrize("model", ["meanlength", "lbspr"])
def test_simulated_lengths_give_errors_that_the_intervals_cover(model):
    """Data drawn from the likelihood put the truth in 95% of intervals, and never give it exactly."""
    sedar.init("own", model)
    result = sedar.assess("own", overrides=[*QUICK, "inference=mode"])
    table = result.tables.self_test
    assert len(table) == 4
    assert (table["fits"] >= 36).all()
    assert table["bias"].abs().between(1e-6, 0.2).all()
    assert (table["coverage"] >= 0.8).all()
    assert "drawn from the likelihood that fits it" in (result.folder / "report.html").read_text()


def test_catch_alone_is_not_tested():
    sedar.init("own", "production")
    assumed = ["+priors.depletion={distribution:beta,centre:0.4,sd:0.1}", "data.drop=[biomass]"]
    result = sedar.assess("own", overrides=[*QUICK, *assumed])
    assert result.tables.self_test.empty
    assert "there are no data to simulate" in (result.folder / "report.html").read_text()
