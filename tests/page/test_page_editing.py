"""What the page writes in a stock's files, and what it says of bad input."""

import pytest
import yaml
from browsing import choose, drop, example, press, start_stock, untidy_workbook
from playwright.sync_api import expect
from stored_runs import replace_in

import sedar
from sedar.config.base import Schema
from sedar.drafts import sheets, starting
from sedar.drafts.curves import life_curves
from sedar.drafts.tables import read_tables
from sedar.drafts.yaml_edits import change_file
from sedar.page.forms import form_of
from sedar.page.screens.editing import marked_forms

BY_HAND = """\
# Snook, as agreed in March
name: "Snook"   # the common name
default_model: production

last_year: 2020 # 2021 is preliminary
first_year: 1991
management:
    # From the plan
    msy_proxy: msy
    msst: 0.75  # amendment 4
    p_star: 0.4 # until the review
# The end
"""


def test_an_edit_keeps_the_comments_and_the_order_of_a_file_written_by_hand(visitor):
    sedar.init("by_hand", "production", project=visitor.folder)
    (file := visitor.folder / "conf/stock/by_hand.yaml").write_text(BY_HAND)
    assert visitor.change("by_hand", "stock.management.p_star", "0.3").status == 200
    assert file.read_text() == BY_HAND.replace("p_star: 0.4", "p_star: 0.3")
    visitor.change("by_hand", "stock.management.p_star", "")
    visitor.change("by_hand", "stock.region", "no")
    values = yaml.safe_load(file.read_text())
    assert values["management"] == {"msy_proxy": "msy", "msst": 0.75}
    assert values["region"] == "no"
    for line in BY_HAND.splitlines():
        assert line.partition("#")[2] in file.read_text()


def test_a_file_that_changed_on_disk_is_not_overwritten(visitor):
    visitor.post("start", {"name": "shared"})
    seen = visitor.version("shared")
    replace_in(file := visitor.folder / "conf/stock/shared.yaml", "f_years: 3", "f_years: 2")
    edited = file.read_text()
    reply = visitor.post(
        "stocks/shared/field", {"version": seen, "key": '["stock", "name"]', "value": "Mine"}
    )
    assert (reply.status, file.read_text()) == (422, edited)
    assert "changed on disk" in reply.text


def test_a_second_file_of_the_same_name_replaces_nothing(tmp_path):
    kept = [sheets.keep_file("s", "catch.csv", text, project=tmp_path) for text in (b"1", b"2", b"1")]
    assert kept == ["s/catch.csv", "s/catch-2.csv", "s/catch.csv"]
    assert (tmp_path / "data/s/catch.csv").read_bytes() == b"1"


def test_a_corrected_table_is_offered_in_place_of_the_first(visitor):
    visitor.post("start", {"name": "corrected"})
    offer = "//*[@id='table-catch']//form[contains(@action, 'later-copy')]/span"
    for name, last in (("catch.csv", 60), ("catch-2024.csv", 1)):
        visitor.act("corrected", "files", files={name: f"year,catch (t)\n2001,5\n2002,{last}\n"})
        assert visitor.get("stocks/corrected/data").words(offer) == []
    for last in (7, 6):
        visitor.act("corrected", "files", files={"catch.csv": f"year,catch (t)\n2001,5\n2002,{last}\n"})
    assert visitor.get("stocks/corrected/data").words(offer)[0].startswith("catch-3.csv")
    assert visitor.act("corrected", "later-copy", {"table": "data.catch"}).status == 200
    (catch,) = read_tables(sedar.Draft("corrected", project=visitor.folder)).tables
    assert [point.catch for point in catch.points] == [5, 6]
    assert visitor.get("stocks/corrected/data").words(offer) == []


def test_a_catch_with_commas_or_with_no_year_is_not_saved_in_pieces(visitor):
    visitor.post("start", {"name": "commas"})
    key, file = "stock.projection.interim_catch", visitor.folder / "conf/stock/commas.yaml"
    assert visitor.change("commas", key, "2024: 125,2025: 130").status == 200
    for typed, words in {
        "2024: 1,250,000": "1,250,000 with no commas",
        "2024: 900,000, 2025: 5": "900,000 with no commas",
        "1250000": "a colon and a space",
        "2024:1250000": "a colon and a space",
    }.items():
        assert words in visitor.change("commas", key, typed).text
    assert yaml.safe_load(file.read_text())["projection"]["interim_catch"] == {2024: 125, 2025: 130}


def test_a_rule_that_a_models_set_up_replaces_is_said(visitor):
    visitor.post("start", {"name": "proxy"})
    visitor.change("proxy", "stock.management.msy_proxy", "0.3")
    visitor.act("proxy", "model", {"model": "production", "set_up": "on"})
    said = "MSY proxy: the set-up of production has msy, in place of the stock's 0.3."
    for screen in ("stock", "run"):
        assert said in visitor.get(f"stocks/proxy/{screen}").words("//*[@id='readiness']/p")


def test_a_value_that_another_key_shares_is_not_changed_in_silence(tmp_path):
    (file := tmp_path / "s.yaml").write_text(text := "a: &same {k: 1}\nb: *same\n")
    with pytest.raises(sedar.SedarError, match=r"s\.yaml"):
        change_file(file, {("a", "k"): 2})
    assert file.read_text() == text


@pytest.mark.slow
def test_a_bundled_stock_stays_as_it_is_and_its_copy_can_change(tmp_path):
    with pytest.raises(sedar.SedarError, match="Make a copy"):
        sedar.Draft("goliath", project=tmp_path).change({"stock.M": 0.1})
    starting.copy("goliath_2006", "mine", project=tmp_path)
    copy = sedar.Draft("mine", project=tmp_path)
    copy.change({"stock.M": 0.1})
    original = sedar.Draft("goliath_2006", project=tmp_path).values
    assert copy.values["stock"] == original["stock"] | {"M": 0.1, "name": "mine"}
    assert all(copy.values[group] == original[group] for group in ("data", "priors", "model"))
    listed = sedar.list_stocks(project=tmp_path)[0]
    assert (listed.stock, listed.model, listed.is_own) == ("mine", "catchfree", True)


def test_bad_input_gets_the_command_lines_message_beside_its_field_or_row(visitor):
    sedar.init("slips", "production", project=visitor.folder)
    visitor.change("slips", "stock.management.p_star", "0,3")
    with pytest.raises(sedar.SedarError) as refusal:
        sedar.check("slips", project=visitor.folder)
    (beside,) = visitor.get("stocks/slips/stock").words("//*[@id='stock.management.p_star-about']/p[1]")
    assert "0,3" in beside
    assert str(refusal.value).endswith(beside)

    visitor.change("slips", "stock.management.p_star", "0.3")
    replace_in(visitor.folder / "data/slips/catch.csv", "1991,86.07", "1991,-86.07")
    with pytest.raises(sedar.SedarError) as refusal:
        sedar.check("slips", project=visitor.folder)
    reply = visitor.get("stocks/slips/data")
    assert reply.words("//*[@id='table-catch']//*[@class='failure']") == [str(refusal.value)]
    assert reply.words("//tr[@class='faulty']/td") == ["1991", "-86.07"]


@pytest.mark.parametrize(
    ("changes", "blamed"),
    [
        ({"last_year": 202}, "last_year"),
        ({"last_year": 1920}, "last_year"),
        ({"last_year": 20200}, "last_year"),
        ({"last_year": 2200, "projection.first_year": 2023}, "last_year"),
        ({"first_year": 19910}, "first_year"),
        ({"projection.first_year": 2019}, "projection.first_year"),
    ],
)
def test_a_mistyped_year_is_blamed_on_its_own_field(tmp_path, changes, blamed):
    sedar.init("snook", "production", project=tmp_path)
    draft = sedar.Draft("snook", project=tmp_path)
    draft.change({f"stock.{key}": value for key, value in changes.items()})
    assert [own.name for own in marked_forms(draft)["stock"].walk() if own.problem] == [f"stock.{blamed}"]


def test_a_last_year_that_is_yet_to_come_is_blamed_for_the_catch_that_it_lacks(visitor):
    sedar.init("future", "ensemble", project=visitor.folder)
    visitor.change("future", "stock.last_year", "2202")
    reply = visitor.get("stocks/future/stock", X_Whole="yes")
    assert reply.find("//*[contains(@class, 'faulty')]/@id") == ["stock.last_year-field"]
    assert "no catch for 2021–2202" in reply.words("//*[@id='stock.last_year-about']/p[1]")[0]


def test_a_message_names_fields_by_their_labels(visitor):
    sedar.init("labels", "ssra", project=visitor.folder)
    visitor.change("labels", "stock.last_year", "202")
    (beside,) = visitor.get("stocks/labels/stock").words("//*[@id='stock.last_year-about']/p[1]")
    assert beside.startswith("“First year” 1991 to “Last year” 202 is too short.")
    visitor.change("labels", "stock.last_year", "2020")
    visitor.change("labels", "stock.weight.unit", "kg")
    (wanted,) = visitor.get("stocks/labels/run").words("//*[@id='readiness']//li")
    assert "Check “Growth: Unit of length” and “Weight: Unit of weight”" in wanted
    assert wanted.endswith("set “Weight: Allow an unusual weight” to Yes.")


@pytest.mark.parametrize(
    ("headings", "unit"),
    [("catch (lb),cv", "lb"), ("catch (t),cv", "t"), ("catch,cv", None)],
)
def test_the_unit_of_catch_is_taken_only_from_a_table_that_states_it(tmp_path, headings, unit):
    draft = sedar.Draft(starting.blank("snook", project=tmp_path).stock, project=tmp_path)
    sheets.add_files(draft, [("catch.csv", f"year,{headings}\n2001,5,0.5\n2002,6,0.4\n".encode())])
    assert draft.values["data"]["catch"] == "snook/catch.csv"
    assert draft.values["data"].get("catch_unit") == unit


def test_a_missing_unit_is_asked_for_once(visitor):
    visitor.post("start", {"name": "unitless"})
    visitor.act("unitless", "files", files={"catch.csv": "year,catch\n2001,5\n2002,6\n"})
    reply = visitor.get("stocks/unitless/data")
    assert reply.find("//*[contains(@class, 'needed')]/@id") == ["data.catch_unit-field"]
    assert reply.find("//*[@class='problem']") == []
    assert reply.words("//th//option[@value='']") == ["Year", "Catch"]


def test_ages_wait_for_the_life_history_and_hide_no_other_table(tmp_path):
    draft = sedar.Draft(starting.blank("snook", project=tmp_path).stock, project=tmp_path)
    files = {"catch.csv": b"year,catch (t)\n2001,5\n2002,6\n", "ages.csv": b"year,age,count\n2001,1,5\n"}
    sheets.add_files(draft, list(files.items()))
    assert [sheet.file for sheet in sheets.unused(draft)] == ["snook/ages.csv"]
    sheets.use(draft, "snook/ages.csv", "compositions")
    catch, ages = read_tables(draft).tables
    assert [point.catch for point in catch.points] == [5, 6]
    assert "life history" in ages.problem


def test_a_new_key_needs_no_work_on_the_page():
    class Settings(Schema):
        spawning_month: int
        is_migratory: bool = False

    month, migratory = form_of(Settings, ("model",), {}).children
    assert (month.label, month.is_needed, month.parsed(["4"])) == ("Spawning month", True, 4)
    assert (migratory.choices, migratory.parsed(["true"])) == ({"true": "Yes", "false": "No"}, True)


def test_the_curves_are_those_of_the_life_history(tmp_path):
    sedar.init("snook", "ssra", project=tmp_path)
    curves = life_curves(sedar.Draft("snook", project=tmp_path))
    # At age 3.5, 60 (1 - exp(-0.25 (3.5 + 0.5))) cm, and 0.012 g times its cube.
    assert curves.length[curves.ages.index(3)] == pytest.approx(37.927, abs=1e-3)
    assert curves.kilograms[curves.ages.index(3)] == pytest.approx(0.6547, abs=1e-4)
    assert curves.mortality == pytest.approx([5.4 / 18] * 10)


def test_in_a_browser_a_dropped_workbook_is_asked_about_and_then_plotted(visitor, tab, tmp_path):
    start_stock(tab, visitor.address, "dropped")
    drop(tab, untidy_workbook(tmp_path / "simulated.xlsx"))
    catch = tab.get_by_role("region", name="Catch")
    catch.wait_for()
    assert catch.locator("th.doubt").count() == 1
    assert catch.get_by_role("img").count() == 0
    press(tab, "Charter boats: Catch")
    choose(tab, "Unit of the catch", "tonnes")
    expect(catch).to_contain_text(f"{0.2 * example('catch')['catch'].sum():,.3f} t")
    assert (
        catch.get_by_role("img").evaluate("picture => picture.decode().then(() => picture.naturalWidth)") > 0
    )
    written = yaml.safe_load((visitor.folder / "conf/data/dropped.yaml").read_text())
    assert written["columns"] == {"catch": {"charter_boats": "catch"}}


def test_a_table_in_doubt_or_at_fault_hides_no_other(tmp_path):
    draft = sedar.Draft(starting.blank("snook", project=tmp_path).stock, project=tmp_path)
    files = {
        "catch.csv": b"year,Commercial (t),Charter boats (t)\n2001,100,40\n2002,120,45\n",
        "effort.csv": b"year,effort\n2001,-5\n2002,6\n",
        "indices.csv": b"Trawl survey\nyear,cpue\n2001,3\n2002,4\n",
    }
    sheets.add_files(draft, list(files.items()))
    tables = {table.name: table for table in read_tables(draft).tables}
    catch = tables["catch"]
    assert (len(catch.queries), catch.points, catch.is_read) == (1, [], False)
    assert catch.readings[0].total == 220
    assert "row 2: effort is -5" in tables["effort"].problem
    assert [point.value for point in tables["indices"].points] == [3, 4]
    assert tables["indices"].notes == ["snook/indices.csv: titles, notes and totals are not used: row 1."]
