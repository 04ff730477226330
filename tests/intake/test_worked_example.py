"""The example of docs/exports.md, run as it is printed."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from crossfill.cli import cli

PAGE = Path(__file__).parents[2] / "docs" / "exports.md"


@pytest.mark.slow
def test_the_worked_example_gives_the_plan_that_the_page_prints(tmp_path):
    example = PAGE.read_text(encoding="utf-8").split("\n## ")[1]
    for name, text in re.findall(r"(?ms)^`([\w/.]+)`\n\n```\w+\n(.*?)^```", example):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    plan = json.loads(CliRunner().invoke(cli, ["plan", str(tmp_path), "--json"]).stdout)
    printed = re.findall(r"(?m)^\| (\d+) \| (\d+) \| (\w+) \| (\d+) \|$", example)
    assert sorted(tuple(map(str, row.values())) for row in plan["shipments"]) == printed
    assert f"which costs {plan['kpis']['trucking_cost']:.2f}," in example
    assert (plan["business_date"], plan["warnings"]) == ("2026-03-03", [])
