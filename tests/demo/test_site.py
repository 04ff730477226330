"""Generated sites are valid, repeatable, and written only where nothing can be lost."""

import datetime

import polars as pl
import pytest

from crossfill.demo import generate_site
from crossfill.demo.site import is_generated_site
from crossfill.errors import InputError
from crossfill.intake import extract_dates, read_night
from crossfill.night.positions import compute_positions

SMALL = {"dcs": 6, "skus": 40, "extracts": "csv"}


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder): file.read_bytes() for file in files}


@pytest.mark.parametrize(
    "design",
    [
        {"dcs": 1, "skus": 1},
        {"dcs": 100, "skus": 70, "regions": 3, "coordinates": False},
        SMALL | {"regions": 2, "rules": True, "order_ids": True, "names": False},
    ],
    ids=["least", "many names", "every rule"],
)
def test_a_site_reads_with_nothing_set_aside(tmp_path, design):
    inputs = read_night(generate_site(tmp_path, **design))
    assert (len(inputs.dcs), len(inputs.items)) == (design["dcs"], design["skus"])
    assert inputs.dcs["region"].n_unique() == design.get("regions", 1)
    assert inputs.rejected_rows.is_empty()


def test_the_seed_decides_every_byte(tmp_path):
    first, again, other = (
        contents(generate_site(tmp_path / str(number), **SMALL, order_ids=True, seed=seed))
        for number, seed in enumerate((1, 1, 2))
    )
    assert first == again
    assert all(first[file] != other[file] for file in first if file.suffix == ".csv")


def test_more_nights_leave_the_first_as_it_was(tmp_path):
    one = contents(generate_site(tmp_path / "one", **SMALL))
    three = generate_site(tmp_path / "three", **SMALL, nights=3)
    assert one.items() <= contents(three).items()
    assert extract_dates(three) == [datetime.date(2026, 3, day) for day in (2, 3, 4)]
    assert len({file.read_bytes() for file in three.rglob("orders.csv")}) == 3


def test_order_lines_add_up_to_the_same_demand(tmp_path):
    plain, split = (
        read_night(generate_site(tmp_path / str(ids), **SMALL, order_ids=ids))
        for ids in (False, True)
    )
    assert len(split.orders) > len(plain.orders)
    assert compute_positions(split).equals(compute_positions(plain))


@pytest.mark.parametrize("service", [0.7, 0.95])
def test_stock_covers_demand_about_as_often_as_asked(tmp_path, service):
    positions = compute_positions(read_night(generate_site(tmp_path, demand=40, service=service)))
    covered = positions.select((pl.col("shortage_before") == 0).mean()).item()
    assert covered == pytest.approx(service, abs=0.04)


def test_a_folder_in_use_is_left_alone(tmp_path):
    (tmp_path / "dcs.csv").write_text("mine")
    for target in (tmp_path, tmp_path / "dcs.csv"):
        with pytest.raises(InputError, match="already in use"):
            generate_site(target, **SMALL)
    assert list(contents(tmp_path).values()) == [b"mine"]


def test_an_interrupted_site_is_finished_and_a_finished_one_is_kept(tmp_path):
    whole = contents(generate_site(tmp_path, **SMALL))
    (tmp_path / "crossfill.toml").unlink()
    assert not is_generated_site(tmp_path)
    assert contents(generate_site(tmp_path, **SMALL)) == whole
    with pytest.raises(InputError, match="already in use"):
        generate_site(tmp_path, **SMALL, seed=1)


def test_an_impossible_design_writes_nothing(tmp_path):
    with pytest.raises(ValueError, match="dcs"):
        generate_site(tmp_path / "site", dcs=0)
    assert not (tmp_path / "site").exists()
