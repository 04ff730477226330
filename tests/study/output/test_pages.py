import pytest

from tests.networks import write_site
from tests.study.histories import crossfill, one_dc

RANGE = ("--from", "2026-03-02", "--to", "2026-03-07")


@pytest.mark.parametrize(
    ("arguments", "charts"),
    [
        (("compare", "--set", "costs.shortage_rate_multiplier=1,2"), 4),
        (("simulate", *RANGE, "--resample", 20), 4),
        (("tune", *RANGE, "--out", "levels.csv"), 3),
        (("tune", *RANGE, "--out", "levels.csv", "--holdout", 0), 1),
    ],
    ids=["compare", "simulate", "tune", "untested"],
)
@pytest.mark.usefixtures("few_rehearsals")
def test_a_page_has_charts_and_the_terminals_answer(
    tmp_path, monkeypatch, capsys, arguments, charts
):
    monkeypatch.chdir(tmp_path)
    site = write_site(tmp_path / "<b>site", *one_dc([4, 16, 5, 3, 8, 12], level=9))
    run = crossfill(capsys, *arguments, site, "--html", "page.html")
    page = (tmp_path / "page.html").read_text()
    assert page.count("<svg") == charts
    assert run.out.splitlines()[-1] in page.replace("&#39;", "'")
    assert "&lt;b&gt;site" in page
    assert "<b>site" not in page
