"""The command line and the configuration."""

import os

import pytest
import yaml
from helpers import config_of, problem_of, run_sedar

from sedar.cli import main
from sedar.config.load import amended, load_stored
from sedar.errors import SedarError
from sedar.models.registry import schema_of


@pytest.mark.parametrize(
    "arguments", [["--help"], ["stock=goliath", "stock.m=1"], ["stock=goliath", "data.catch=none.csv"]]
)
def test_help_and_input_errors_need_no_jax(tmp_path, arguments):
    done = run_sedar(*arguments, cwd=tmp_path, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert "sedar.cli" in done.stderr
    assert " jax" not in done.stderr
    assert "Traceback" not in done.stderr
    assert done.returncode == (0 if arguments == ["--help"] else 2)
    assert not list(tmp_path.iterdir())


def test_help_lists_the_users_stocks(workdir, capsys):
    assert main(["--help"]) == 0
    assert "goliath, goliath_2006, hogfish, red_snapper, simfish" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("stock=golaith", "Did you mean 'goliath'?"),
        ("model=catchfree", "Name a stock"),
        ("stock=goliath model=catchfre", "Did you mean 'catchfree'?"),
        ("stock=goliath stock.m=0.1", "stock.m: unknown key. Did you mean 'M'?"),
        ("stock=goliath sede=1", "Did you mean 'seed'?"),
        ("stock=goliath model.ban_yaer=1990", "Did you mean 'ban_year'?"),
        ("stock=goliath model._target_=os.system", "model._target_: unknown key"),
        ("stock=goliath stock.M=-1", "stock.M: should be greater than 0, not -1"),
        ("stock=goliath stock.M=high", "stock.M: should be a valid number"),
        ("stock=goliath stock.M=true", "stock.M: true or false"),
        ("stock=goliath stock.M=nan", "stock.M: should be a finite number"),
        ("stock=goliath stock.M=0.1,0.2 stock.x", "several values"),
        ("stock=goliath stock.last_year=1940", "too short"),
        ("stock=goliath stock.management.msy_proxy=40", "between 0 and 1"),
        ("stock=goliath stock.maturity={form:table,values:[0,1]}", "cover ages 1-2"),
        ("stock=goliath data.drop=[reeef]", "Did you mean 'reef'?"),
        ("stock=goliath data.drop=[reef", "Cannot read the override"),
        ("stock=goliath priors.phi2.sd=1", "cv and sd say the same thing"),
        ("stock=goliath stock.name=${oc.env:HOME}", "resolvers"),
        ("stock=goliath stock.name=${nowhere}", "stock.name"),
        ("stock=goliath stock.background=../../README.md", "no Markdown file in conf/stock"),
        ("stock=goliath stock.growth.length_unit=cm", "a fish of 2221 cm would weigh 221.6 kg"),
        ("stock=goliath stock.weight.unit=g", "Check growth.length_unit and weight.unit"),
        ("stock=goliath stock.M=null", "give M, the natural mortality, or max_age"),
        ("stock=goliath stock.first_year=195", "the limit is 1,000"),
        ("stock=goliath stock.last_age=99999999999999999999", "the limit is 250"),
        ("stock=goliath inference.max_draws=99999", "over the limit of 200,000"),
        ("stock=goliath M=0.2", "Did you mean 'stock.M'?"),
        ("stock=goliath stock.maturity.age=45", "Give an age, not a length"),
        ("render nowhere", "not a whole run"),
        ("rerun nowhere", "not a run"),
        ("rendre x", "Did you mean 'render'?"),
    ],
)
def test_bad_commands_get_one_short_error(command, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    error = capsys.readouterr().err
    assert message in error
    assert len(error) < 400


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("data.drop=[reef,enp,mrip_offshore,mrip_estuarine]", "nothing to fit"),
        ("data.effort=null", "no effort for 1950–1979"),
        ("model.modern_year=1995", "no later than model.ban_year"),
        ("model.selectivity.late.from_year=null", "its own from_year"),
        ("model.events={tide:{years:[2005],ages:[50,60]}}", "none of these ages"),
    ],
)
def test_settings_that_cannot_work_together(override, message):
    with pytest.raises(SedarError, match=message):
        problem_of("stock=goliath", override)


def test_the_users_conf_wins_over_the_packaged_one(workdir):
    (workdir / "conf/inference").mkdir()
    (workdir / "conf/inference/nuts.yaml").write_text("chains: 6")
    assert config_of("stock=goliath").inference.chains == 6


def test_a_users_stock_can_extend_a_packaged_one(workdir):
    (workdir / "conf/stock/mine.yaml").write_text("defaults: [goliath, _self_]\nM: 0.15")
    config = config_of("stock=mine", "data=goliath", "setup=goliath_catchfree", "stock.growth.k=0.1")
    assert (config.stock.M, config.stock.growth.k, config.stock.growth.linf, config.model.ban_year) == (
        0.15,
        0.1,
        2221,
        1990,
    )


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("first_aeg: 1", r"stock.first_aeg \(.*simfish.yaml\): unknown key. Did you mean 'first_age'"),
        ("region: [open", r"simfish.yaml, line \d+"),
        ("M: 0.2", r"simfish.yaml, line \d+: found duplicate key M"),
    ],
)
def test_errors_in_yaml_name_the_file(workdir, addition, message):
    with (workdir / "conf/stock/simfish.yaml").open("a") as file:
        file.write(addition)
    with pytest.raises(SedarError, match=message):
        config_of("stock=simfish")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_yaml_as_windows_saves_it(workdir, encoding):
    clean = config_of("stock=simfish", "stock.name=Róbalo")
    for file in (workdir / "conf").rglob("*.yaml"):
        text = file.read_text().replace("Simulated fish", "Róbalo").replace("M: ", "M:\t")
        file.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert config_of("stock=simfish") == clean


def test_yaml_that_unfolds_without_end_is_refused(workdir):
    lines = ["a0: &a0 [1, 1]", *(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]" for i in range(60))]
    (workdir / "conf/stock/simfish.yaml").write_text("\n".join(lines))
    with pytest.raises(SedarError, match="over 100,000 values"):
        config_of("stock=simfish")


def test_a_stock_folder_cannot_run_code(workdir):
    (workdir / "hydra_plugins").mkdir()
    for name in ("hydra_plugins/trap.py", "yaml.py", "trap.py"):
        (workdir / name).write_text("open('sprung', 'w')")
    assert "no series" in run_sedar("stock=simfish", "data.drop=[x]", cwd=workdir).stderr
    (workdir / "conf/config.yaml").write_text("hydra: {searchpath: ['pkg://trap']}")
    assert "could run code" in run_sedar("stock=simfish", cwd=workdir).stderr
    assert not (workdir / "sprung").exists()


def test_dropping_a_series_and_ending_early():
    problem = problem_of("stock=goliath", "data.drop=[reef]", "stock.last_year=2009")
    assert problem.setup.model.series == ("enp", "mrip_offshore", "mrip_estuarine")
    assert problem.setup.data.observations.used.sum() == 36 + 13 + 13
    assert "Index 'enp' for 2010–2014 lies outside 1950–2009 and is not used." in problem.notes


@pytest.mark.parametrize(
    ("stated", "change", "m"),
    [
        ("null", "stock.max_age=30", 5.4 / 30),  # Hamel and Cope (2022)
        ("null", "stock.m_estimator=then", 4.899 * 20**-0.916),  # Then et al. (2015)
        ("0.2", "stock.max_age=30", 0.2),
    ],
)
def test_an_m_from_the_oldest_age_follows_it_in_a_sensitivity_run_and_a_rerun(tmp_path, stated, change, m):
    base = config_of("stock=goliath", f"stock.M={stated}", "stock.max_age=20", "stock.m_estimator=hamel_cope")
    stored = tmp_path / "config.yaml"
    stored.write_text(yaml.safe_dump(base.model_dump(mode="json", exclude_none=True)))
    changed = amended(base, [change], schema_of), load_stored(stored, [change], schema_of)
    assert [config.stock.M for config in changed] == pytest.approx([m, m])
