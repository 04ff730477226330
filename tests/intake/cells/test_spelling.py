"""Marks that exports leave in a cell, and that change nothing."""

import pytest


@pytest.mark.parametrize(
    ("cell", "units"),
    [("'-4", -4), ("69.99999999999999", 70), ("-1.42E-14", 0), ("\u202a20\u202c", 20)],
)
def test_a_count_is_read_through_guards_and_residue(cell, units, judge):
    good, faults, _ = judge("inventory", f"dc,sku,on_hand\nA,NA,{cell}\n")
    assert (good["on_hand"].to_list(), faults) == ([units], {})


def test_a_real_fraction_is_no_residue(judge):
    assert "not a whole number" in judge("inventory", "dc,sku,on_hand\nA,NA,69.9999\n")[1][2]


def test_unseen_marks_in_an_identifier_do_not_count(judge):
    skus = ["08\u200b70", "08\u00ad70", "'0870", "0870\u2005", "0870_x000D_"]
    good, faults, _ = judge("inventory", "dc,sku,on_hand\n" + "".join(f"A,{s},1\n" for s in skus))
    assert (good["sku"].to_list(), faults) == (["0870"] * len(skus), {})
