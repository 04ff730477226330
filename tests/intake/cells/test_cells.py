"""Numbers, identifiers, dates and weekdays."""

import datetime

import pytest

from crossfill.errors import InputError
from crossfill.intake.cells.weekdays import read_weekdays
from tests.intake.sites import CLEAN, assert_says, text_of, workbook_of

HEADER = ["dc", "sku", "quantity"]


def orders_of(*quantities, delimiter="\t"):
    return text_of([HEADER, *(["A", "NA", quantity] for quantity in quantities)], delimiter)


def dated(*dates):
    return text_of([[*HEADER, "order_date"], *(["A", "NA", 1, date] for date in dates)])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["5-", "(3)", "−2", "+4", "1,200.00-"], [-5, -3, -2, 4, -1200]),
        (["12,000", "1,000,000"], [12_000, 1_000_000]),
        (["12,000", "3,00"], [12, 3]),
        (["12.000", "1.200,0"], [12_000, 1200]),
        (["1'200", "1 200", "１２", "1.2E+03"], [1200, 1200, 12, 1200]),
    ],
)
def test_the_file_decides_the_style_of_its_numbers(written, meant, judge):
    good, _, _ = judge("orders", orders_of(*written))
    assert good["quantity"].to_list() == meant


@pytest.mark.parametrize(
    ("delimiter", "cell"), [("\t", "12,000"), (";", "12.000"), (",", "12,000")]
)
def test_an_ambiguous_number_names_the_setting_that_settles_it(delimiter, cell, judge):
    text = orders_of(40, cell, delimiter=delimiter)
    with pytest.raises(InputError) as error:
        judge("orders", text)
    assert_says(str(error.value), "line 3", "quantity", cell, "[files.orders]", "decimal_mark")
    readings = {
        judge("orders", text, {"files.orders.decimal_mark": mark})[0]["quantity"][1]
        for mark in ".,"
    }
    assert readings == {12, 12_000}


def test_a_cell_in_the_other_style_is_not_read_on_its_own(judge):
    good, faults, _ = judge("orders", orders_of("1,200.00", "3.00", "4,00"))
    assert good["quantity"].to_list() == [1200, 3]
    assert_says(faults[4], "'4,00'", "decimal point")


def test_what_is_not_a_whole_number_is_never_rounded_or_read_as_zero(judge):
    cells = ["1.7", "NaN", "inf", "-inf", "n/a", "-", "12 EA", "1e400", "9" * 20, "1,2,3", "$5", ""]
    good, faults, _ = judge("orders", orders_of(*cells))
    assert good.is_empty()
    for line, cell in enumerate(cells, 2):
        assert_says(faults[line], "column quantity", repr(cell) if cell else "is empty")


def test_a_workbook_keeps_numbers_and_text_apart(judge):
    rows = [[870, 1.234], [4006381333931, "2,50"], ["0870", 1e-10], ["late text", "1.000,5"]]
    items = [["sku", "unit_price", "shortage_rate", "unit_volume"], *([*r, 1, 1] for r in rows)]
    good, _, _ = judge("items", workbook_of(Sheet1=items))
    assert good["sku"].to_list() == ["870", "4006381333931", "0870", "late text"]
    assert good["unit_price"].to_list() == [1.234, 2.5, 1e-10, 1000.5]


@pytest.mark.parametrize(
    ("sku", "hint"),
    [
        ("870", "ignore_leading_zeros = true"),
        ("1e5", "ignore_case = true"),
        ("870.0", "turned into a number"),
        ("other", "add it to items"),
    ],
)
def test_an_unknown_sku_says_what_it_nearly_matches(sku, hint, judge):
    good, faults, _ = judge("orders", text_of([HEADER, ["A", sku, 1]]))
    assert good.is_empty()
    assert_says(faults[2], f"column sku: {sku!r} is an unknown SKU", hint)


def test_padding_is_not_ignored_when_it_could_mean_two_items(site):
    site.append("items", "870,Other,1,0.1,0.1\n")
    site.append("orders", "5,A,870,1\n6,A,00870,1\n")
    site.configure("[validation]\nignore_leading_zeros = true")
    message = site.refusal()
    assert_says(message, "1 of 8 rows", "line 9", "It could be 0870 or 870")


def test_dates_in_their_usual_spellings(judge):
    spellings = [
        *("2026-02-27", "2026/2/27", "20260227", "27.02.2026", "27/02/26", "27-Feb-26", "46080"),
        *("February 27, 2026 5:00 PM", "2026-02-27T17:00:00+01:00", "27. Februar 2026"),
    ]
    good, _, warnings = judge("orders", dated(*spellings))
    assert good["order_date"].to_list() == [datetime.date(2026, 2, 27)] * len(spellings)
    assert warnings == []


def test_a_workbook_date(judge):
    rows = [[*HEADER, "order_date"], ["A", "NA", 1, datetime.date(2026, 3, 1)]]
    assert judge("orders", workbook_of(Sheet1=rows))[0]["order_date"][0] == rows[1][3]


def test_one_date_settles_the_order_for_the_file(judge):
    good, _, warnings = judge("orders", dated("02/01/2026", "02/27/2026"))
    assert (good["order_date"][0], warnings) == (datetime.date(2026, 2, 1), [])


def test_an_ambiguous_date_names_the_setting_that_settles_it(judge):
    assert_says(judge("orders", dated("02/01/2026"))[2], "ambiguous", "files.date_order")
    good, _, warnings = judge("orders", dated("02/01/2026"), {"files.date_order": "dmy"})
    assert (good["order_date"][0], warnings) == (datetime.date(2026, 1, 2), [])


@pytest.mark.parametrize(
    ("date", "warning"), [("2026-03-03", "after the business date"), ("soon", "not a date")]
)
def test_an_odd_date_warns_and_still_counts(date, warning, judge):
    good, _, warnings = judge("orders", dated("2026-03-02", date))
    assert good.height == 2
    assert_says(warnings, warning, repr(date), "line 3")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Fri, MON; wednesday", "mon wed fri"),
        ("Mon-Wed", "mon tue wed"),
        ("sat to mon", "mon sat sun"),
        ("weekdays", "mon tue wed thu fri"),
        ("1 3 5", None),
        ("mon funday", None),
    ],
)
def test_weekdays(written, meant):
    assert read_weekdays(written) == meant


def test_a_lanes_days_are_normalised(judge):
    days = ["Wed/Mon", "daily", "", "never"]
    rows = [[*CLEAN["lanes"][0], "days"], *(["A", "B", 1, 1, each] for each in days)]
    good, faults, _ = judge("lanes", text_of(rows))
    assert good["days"].to_list() == ["mon wed", None, None]
    assert_says(faults[5], "column days: 'never'", "mon wed fri")
