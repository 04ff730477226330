import pytest

from crossfill.intake.drafting.file_names import common_glob, series_of


@pytest.mark.parametrize(
    ("names", "paths"),
    [
        (["2026-03-02/o.csv", "2026-03-03/o.csv"], ["{date}/o.csv"]),
        (["o_20260302T053000.csv"], ["o_{date:%Y%m%d}*.csv"]),
        (["o 03-02-2026.csv", "o 03-13-2026.csv"], ["o {date:%m-%d-%Y}.csv"]),
        (["2026/03/02/o.csv"], ["{date:%Y/%m/%d}/o.csv"]),
        (["o_2026-01-01_2026-03-31.csv"], ["o_2026-01-01_2026-03-31.csv"]),
        (["job_20269999.csv"], ["job_20269999.csv"]),
    ],
)
def test_a_date_in_a_name_stands_for_every_night(names, paths):
    assert [series.path for series in series_of(names)] == paths


def test_an_unsettled_order_of_day_and_month_is_remarked_on():
    assert "month" in series_of(["o_02.03.2026.csv"])[0].remark


@pytest.mark.parametrize(
    ("paths", "pattern"),
    [
        (["sales_2026-01.csv", "sales_2026-02.csv"], "sales_*.csv"),
        (["north_stock_{date}.csv", "south_stock_{date}.csv"], "*_stock_{date}.csv"),
        (["sales.csv", "stock.csv"], None),
    ],
)
def test_a_glob_needs_a_word_in_common(paths, pattern):
    assert common_glob(paths) == pattern
