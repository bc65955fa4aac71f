"""What a council member meets: full pages, whole labels and plain words."""

import re
from dataclasses import replace

import lxml.html
import numpy as np
import pytest
from helpers import short_pages
from matplotlib.text import Text

import sedar
from sedar.report.figures import checks, draw, draw_figures
from sedar.report.figures.style import TALLEST
from sedar.report.findings.advice import cautions
from sedar.report.tables import build_tables

LONG = "Headboat and charter anglers north of Cape Canaveral, without the years of closure"


@pytest.mark.slow
def test_no_page_is_under_half_full(rendered):
    assert short_pages(rendered / "report.pdf") == []


def test_the_prose_has_no_keys_or_infinities(rendered):
    page = lxml.html.fromstring(
        (rendered / "report.html").read_text(encoding="utf-8").partition("</head>")[2]
    )
    appendix = page.get_element_by_id("section-appendix")
    for element in [*appendix.itersiblings(), *page.find_class("code")]:
        element.drop_tree()
    prose = " ".join(each.text_content() for each in page.iter("p", "li", "caption", "figcaption", "td"))
    assert not re.findall(
        r"∞|\b[a-z]+_[a-z_]+|\b(?:stock|data|model|priors|inference)[.=][a-z]\w+| of K\b", prose
    )


@pytest.mark.slow
def test_long_labels_stay_whole_and_within_their_figures(rendered):
    result = sedar.load(rendered)
    result.run.labels = {name: f"{LONG} {number}" for number, name in enumerate(result.run.labels)}
    result = replace(result, tables=replace(result.tables, catch=result.tables.catch.assign(fleet=LONG)))
    for part in (part for figure in draw_figures(result).values() for part in figure.parts):
        assert b"<svg" in part.svg  # A figure is laid out only when it is drawn.
        assert part.figure.get_figheight() <= TALLEST
        inked, (width, height) = part.figure.get_tightbbox(), part.figure.get_size_inches()
        assert min(inked.x0, inked.y0, width - inked.x1, height - inked.y1) > -0.03, part.caption
        assert not any("…" in text.get_text() for text in part.figure.findobj(Text))


def test_a_posterior_fills_its_panel(rendered):
    result = sedar.load(rendered)
    if ensemble := result.run.ensemble:  # Only its members have parameters.
        result = result.members[ensemble.lead]
    (figure,) = draw(checks.priors_and_posteriors(result), simulated=True).values()
    panels = [axes for part in figure.parts for axes in part.figure.axes if axes.axison]
    for name, axes in zip(result.tables.prior_densities["name"].unique(), panels, strict=True):
        low, high = np.quantile(result.draws["posterior"][name], [0.01, 0.99])
        assert high == low or high - low > 0.5 * np.ptp(axes.get_xlim())


def test_the_appendix_has_what_differs_from_the_defaults(rendered):
    result = sedar.load(rendered)
    result = replace(result, config=result.config.model_copy(update={"seed": 7}))
    settings = dict(build_tables(result)["settings"].frame.to_numpy())
    assert (settings["seed"], settings["inference"]) == ("7", "mode")
    assert "msst: " in settings["stock.management"]
    assert not {"model.title", "model.generic_priors", "model.largest_f", "inference.chains"} & set(settings)


def test_an_analysts_caution_is_never_summed_up_in_our_words(rendered):
    result = sedar.load(rendered)
    own = {"Bycatch": "The shrimp trawls' bycatch is a guess."}
    result.run.cautions = own | {"Stated priors": "The level of F rests in part on the prior on K."}
    data = result.config.data.model_copy(update={"cautions": own})
    result = replace(result, config=result.config.model_copy(update={"data": data}))
    gists = {check.topic: check.gist for check in cautions(result)}
    assert gists["Bycatch"] == ""
    assert "rests in part on priors" in gists["Stated priors"]


def test_nor_is_that_of_a_users_own_model(rendered):
    result = sedar.load(rendered)
    result.run.cautions = {"Scale": "Ages were read from scales, which miss the last rings."}
    result.run.facts["users_model"] = True
    assert [check.gist for check in cautions(result)] == [""]
