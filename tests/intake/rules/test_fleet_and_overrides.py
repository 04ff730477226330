import datetime

import pytest

from crossfill.night.terms import truck_types
from tests.intake.sites import SETTINGS, assert_says

OVERRIDES = "action,dc,to_dc,sku,quantity,from_date,to_date,note\n"


def test_a_fleet_takes_the_place_of_the_truck_in_the_settings(site):
    site.add("crossfill.toml", SETTINGS.replace("volume = 6.0", "weight = 5"))
    assert_says(site.refusal(), "trucks.volume is missing", "fleet.csv")
    site.add("fleet.csv", "Truck Type;Volume;DC;Max Trucks\nvan;2,5;;\nvan;3;B;1\n")
    types = truck_types(site.read()).select("dc", "volume", "weight", "max_trucks")
    assert types.rows() == [("A", 2.5, None, None), ("B", 3, None, 1), ("C", 2.5, None, None)]


def test_every_fault_of_a_fleet_is_named(site):
    site.add(
        "fleet.csv", "truck_type,volume,weight,dc\nvan,0,,\nbig,9,5,\nbig,8,,\nbig,8,,Z\nBIG,7,,A\n"
    )
    assert_says(
        site.refusal(),
        "fleet.csv, line 2: column volume: '0' is out of range. Write a number above 0",
        "line 4: the truck_type 'big' for every DC is also in fleet.csv, line 3",
        "line 5: column dc: 'Z' is an unknown DC",
        "line 6: the truck_type 'BIG' is spelled nearly like 'big'",
        "unit_weight is missing for the item '0870', but the truck_type 'big' has a weight",
    )


def test_only_the_overrides_in_force_are_kept(site):
    site.add(
        "overrides.csv",
        OVERRIDES + "Close,A,,,,,,Flood\n"
        "send,B,C,NA,5,2026-03-02,2026-03-02,\n"
        "hold,Gone,,Gone,,,2026-03-01,\n"
        "close,B,,,,2026-03-03,,\n"
        "close,Z,,,,2026-03-03,,\n",
    )
    inputs, night = site.read(), datetime.date(2026, 3, 2)
    assert inputs.overrides.rows() == [
        ("close", "A", None, None, None, None, None, "Flood", "overrides.csv", 2),
        ("send", "B", "C", "NA", 5, night, night, None, "overrides.csv", 3),
    ]
    assert_says(inputs.warnings, "1 faulty override that will stop a later night. Line 6")


def test_every_fault_of_an_override_is_named(site):
    faults = {
        "shut,A,,,,,,": "column action: 'shut' is unknown",
        "close,,B,,,,,": "column dc is empty, and close needs it",
        "close,A,,NA,,,,": "column sku is filled, and close takes none",
        "hold,A,,NA,5,,,": "column quantity is filled, and hold takes none",
        "send,A,B,NA,,,,": "column quantity is empty, and send needs it",
        "send,A,B,NA,0,,,": "column quantity: '0' is out of range",
        "send,A,A,NA,1,,,": "columns dc and to_dc are both 'A'",
        "send,A,Z,NA,1,,,": "column to_dc: 'Z' is an unknown DC",
        "hold,,,X,,,,": "column sku: 'X' is an unknown SKU",
        "close,A,,,,2026-03-05,2026-03-01,": "from_date 2026-03-05 is after to_date 2026-03-01",
    }
    site.add("overrides.csv", OVERRIDES + "\n".join(faults) + "\n")
    lines = enumerate(faults.values(), 2)
    assert_says(site.refusal(), *(f"overrides.csv, line {line}: {fault}" for line, fault in lines))


@pytest.mark.parametrize(
    ("name", "header"), [("fleet.csv", "truck_type,volume\n"), ("overrides.csv", OVERRIDES)]
)
def test_a_table_with_no_rows_is_as_good_as_none(name, header, site):
    site.add(name, header)
    inputs = site.read()
    assert (inputs.fleet.height, inputs.overrides.height, inputs.warnings) == (0, 0, ())
