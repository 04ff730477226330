"""Random tables, written in random dialects, are read back exactly."""

import csv
import gzip
import random

import pytest

from tests.intake.sites import styled, text_of, workbook_of

WORDS = ("pipe", '12"', '"Big"', "a,b", "x;y", "|", "crème", "€", "NA", "Total", "0870", "it's")


def random_items(rng):
    def name():
        return rng.choice([" ", " ", "\n", "\t"]).join(rng.choices(WORDS, k=rng.randint(1, 4)))

    return [
        {
            "sku": rng.choice(["0{}", "{}E5", "A-{}", "{}.0", "é {}"]).format(number),
            "name": rng.choice([name(), name(), None]),
            # Two decimals can be read one way only, which settles the file's style.
            "unit_price": float(f"{rng.randrange(3_000_000)}.{rng.randint(1, 99)}"),
            "shortage_rate": rng.randint(1, 99) / 100,
            "unit_volume": rng.randint(1, 4000) / 1000,
            "case_pack": rng.choice([None, 1, 12, 1000, 12_000]),
        }
        for number in range(rng.randint(1, 25))
    ]


def random_inventory(rng):
    return [
        {
            "dc": rng.choice("ABC"),
            "sku": rng.choice(["0870", "1E5", "NA", "NULL"]),
            "on_hand": units,
            "protected": rng.choice([None, 0, 5, 2000]),
        }
        # A million has two separators, which settles the file's style.
        for units in [1_000_000, *(rng.randint(-50, 20_000) for _ in range(rng.randint(0, 25)))]
    ]


def laid_out(records, rng):
    """Rows as a report prints them, and the number of the row that holds each record."""
    columns = [*records[0], *rng.sample(["", "Remark"], rng.randint(0, 2))]
    rng.shuffle(columns)
    spell = rng.choice([str, str.upper, lambda name: name.replace("_", " ").title()])
    header = [spell(name) for name in columns]
    rows = [
        *rng.choice([[], [["Stock list"], []], [["Plant", "all"], ["As of 02.03.2026"]]]),
        header,
    ]
    numbers = []
    for record in records:
        rows += rng.choices([[], [[]], [[""] * len(columns)], [header]], [12, 1, 1, 1])[0]
        numbers.append(len(rows))
        rows.append([record.get(name) for name in columns])
    return rows, numbers


def written(rows, rng):
    """The rows as a file's bytes, and the line on which each starts."""
    if rng.random() < 0.15:
        return workbook_of(Sheet1=rows), range(1, len(rows) + 1)
    marks = rng.choice([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")])
    delimiter, quoting = rng.choice(",;\t|"), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    texts = [text_of([row], delimiter, number=styled(*marks), quoting=quoting) for row in rows]
    text = rng.choice(["", "", f"sep={delimiter}\n"])
    lines = []
    for row in texts:
        lines.append(text.count("\n") + 1)
        text += row
    text = rng.choice([text, text[:-1]]).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    return rng.choice([data, data, gzip.compress(data)]), lines


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(
    ("table", "make"), [("items", random_items), ("inventory", random_inventory)]
)
def test_a_table_is_read_back_with_its_lines(table, make, seed, judge):
    rng = random.Random(f"{table} {seed}")
    records = make(rng)
    rows, numbers = laid_out(records, rng)
    data, lines = written(rows, rng)
    good, faults, _ = judge(table, data)
    assert faults == {}
    assert good.select(*records[0]).to_dicts() == records
    assert good["line"].to_list() == [lines[number] for number in numbers]


@pytest.mark.parametrize("seed", range(20))
def test_a_spoiled_cell_rejects_its_row_and_no_other(seed, judge):
    rng = random.Random(seed)
    records = random_inventory(rng)
    spoiled = rng.randint(1, len(records))
    column, value = rng.choice([("on_hand", "n/a"), ("on_hand", None), ("sku", "?"), ("dc", "Z")])
    rows, numbers = laid_out(
        [*records[:spoiled], records[0] | {column: value}, *records[spoiled:]], rng
    )
    data, lines = written(rows, rng)
    good, faults, _ = judge("inventory", data)
    assert list(faults) == [lines[numbers[spoiled]]]
    assert good.select(*records[0]).to_dicts() == records
