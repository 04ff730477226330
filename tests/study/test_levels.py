import gzip

import pytest

from crossfill.errors import InputError
from crossfill.intake import override_settings, read_night
from crossfill.study.levels import read_levels
from tests.networks import night, write_site

HEADER = "dc,sku,order_up_to\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    network = night(
        items=[("0870", 100, 0.5, 1)],
        lanes=[("A", "B", 4, 20)],
        inventory=[("A", "0870", 1), ("B", "0870", 1)],
        orders=[("A", "0870", 2)],
    )
    return write_site(tmp_path_factory.mktemp("levels"), network)


def read(site, folder, content, changes=None):
    path = folder / "levels.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    settings = override_settings(read_night(site).settings, changes or {})
    return read_levels(path, read_night(site, settings=settings))[0].rows()


@pytest.mark.parametrize(
    "content",
    [
        "Levels for March\n\nDC;SKU;Order up to\nA;0870;1.250\nB;0870;0\nTotal;;1.250\n",
        'dc,sku,on_hand,order_up_to,protected\nA,0870,7,"1,250",?\nB,="0870",7,0,\n',
        "dc\tsku\torder_up_to\r\nA\t0870\t1250\r\nB\t0870\t0\r\n".encode("utf-16"),
        gzip.compress(f"{HEADER}A,0870,1250\nB,0870,0\nA,0870,1250\n".encode(), mtime=0),
    ],
    ids=["german report", "inventory extract", "unicode text", "gzipped with a row twice"],
)
def test_levels_are_read_as_people_save_them(site, tmp_path, content):
    assert read(site, tmp_path, content) == [("A", "0870", 1250), ("B", "0870", 0)]


def test_zeros_that_a_spreadsheet_dropped_are_named_and_can_be_accepted(site, tmp_path):
    with pytest.raises(InputError, match="ignore_leading_zeros"):
        read(site, tmp_path, f"{HEADER}A,870,5\n")
    lenient = {"validation.ignore_leading_zeros": True}
    assert read(site, tmp_path, f"{HEADER}A,870,5\n", lenient) == [("A", "0870", 5)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER, "it has no rows"),
        ("dc,sku,level\nA,0870,5\n", "must name dc, sku, order_up_to"),
        ("dc,sku,on_hand\nA,0870,5\n", "must name dc, sku, order_up_to"),
        (f"{HEADER}A,0870,n/a\n", "line 2: column order_up_to: 'n/a' .* from 0 to"),
        (f"{HEADER}A,0870,-5\n", "line 2: order_up_to is -5"),
        (f"{HEADER}A,0870,5\nA,0870,6\n", "line 3: '0870' at 'A' has another level on line 2"),
    ],
)
def test_a_fault_is_told_in_the_words_of_this_file(site, tmp_path, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(site, tmp_path, content)
    assert "on_hand" not in str(refusal.value)
