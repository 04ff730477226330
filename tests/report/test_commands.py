"""`crossfill report` and `crossfill export`, given bad arguments or a bad disk."""

import errno
import os
import re

import pytest

from crossfill.warehouse import begin_run
from tests.report.nights import TUESDAY, WEDNESDAY

both = pytest.mark.parametrize(("command", "name"), [("report", "o.html"), ("export", "o.csv")])


@both
def test_the_file_and_its_folder_are_made(crossfill, paper_history, tmp_path, command, name):
    out = tmp_path / "new" / name.upper()
    status, said, _ = crossfill(command, paper_history, "--date", "2026-03-02", "--out", out)
    assert status == 0
    assert str(out) in said
    assert list(out.parent.iterdir()) == [out]


@both
def test_bad_arguments_exit_2_and_write_nothing(crossfill, paper_history, tmp_path, command, name):
    out, folder = tmp_path / name, tmp_path / "folder"
    folder.mkdir()
    for message, arguments in {
        "must end in": [paper_history, "--out", tmp_path / "o.pdf"],
        "it is a folder": [paper_history, "--out", folder],
        "is a file, not a folder": [paper_history, "--out", paper_history / name],
        "no warehouse at": [tmp_path / "absent.duckdb", "--out", out],
        "no plan for 2026-01-01. Its published nights are 2026-03-02 to 2026-03-04": [
            *(paper_history, "--date", "2026-01-01", "--out", out)
        ],
    }.items():
        status, said, errors = crossfill(command, *arguments)
        assert (status, said) == (2, "")
        assert message in errors
    assert list(tmp_path.iterdir()) == [folder]


def test_a_warehouse_of_failed_runs_has_nothing_to_show(crossfill, tmp_path):
    begin_run(tmp_path / "w.duckdb", "test", announce=False).fail("No files.")
    status, _, errors = crossfill("report", tmp_path / "w.duckdb", "--out", tmp_path / "o.html")
    assert status == 2
    assert "holds no published plan" in errors


@both
@pytest.mark.parametrize("link", [os.rename, os.symlink, os.link])
def test_a_warehouse_is_never_overwritten(crossfill, history_copy, tmp_path, command, name, link):
    content, out = history_copy.read_bytes(), tmp_path / name
    link(history_copy, out)
    status, _, errors = crossfill(command, out, "--out", out)
    assert status == 2
    assert "is a warehouse" in errors
    assert out.read_bytes() == content


@both
def test_a_full_disk_leaves_the_old_file(
    crossfill, paper_history, tmp_path, monkeypatch, command, name
):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    out = tmp_path / name
    out.write_text("yesterday's")
    monkeypatch.setattr(os, "fsync", full)
    status, _, errors = crossfill(command, paper_history, "--date", "2026-03-02", "--out", out)
    assert status == 1
    assert "No space left" in errors
    assert [file.read_text() for file in tmp_path.iterdir()] == ["yesterday's"]


def test_export_says_what_its_papers_are_and_what_changed(crossfill, replaced_warehouse, tmp_path):
    status, said, _ = crossfill("export", replaced_warehouse.parent, "--out", tmp_path / "o.html")
    assert status == 0
    assert 'marked "DRAFT: not released"' in said
    assert "  Former truck 1, D1 → D2 → D3 → D10 → D1. Cancelled: take off 491 units.\n" in said


def test_a_pruned_night_keeps_its_report_and_is_not_exported(crossfill, history_copy, tmp_path):
    assert crossfill("prune", history_copy, "--before", WEDNESDAY)[0] == 0
    night, page = (history_copy, "--date", TUESDAY), tmp_path / "report.html"
    assert crossfill("report", *night, "--out", page)[0] == 0
    text = page.read_text()
    assert text.index("This night was pruned") < text.index("saves 1,520 with 2 trucks")
    assert re.findall("<section>\n<h2>(.*?)<", text) == ["What it costs", "Trends", "DC by DC"]

    status, _, errors = crossfill("export", *night, "--out", tmp_path / "orders.csv")
    assert (status, "was pruned" in errors) == (2, True)
    assert not (tmp_path / "orders.csv").exists()
    assert crossfill("export", history_copy, "--out", tmp_path / "orders.csv")[0] == 0
