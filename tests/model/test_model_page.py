"""docs/model.md names functions and settings that exist, and its example adds up."""

import pkgutil
import re
from pathlib import Path

import pytest

from crossfill.pipeline import plan_night
from crossfill.schemas.settings import Settings
from crossfill.verifier import CHECKS
from tests.networks import COLUMNS, paper_example

PAGE = (Path(__file__).parents[2] / "docs" / "model.md").read_text(encoding="utf-8")
STATED = set(re.findall(r"`((?:planner|night)(?:\.\w+){2,})`", PAGE))
VERIFIED = set(re.findall(r"`(\w+\.check_\w+)`", PAGE))


@pytest.mark.parametrize("name", sorted(STATED | {f"verifier.{name}" for name in VERIFIED}))
def test_each_named_function_exists(name):
    assert callable(pkgutil.resolve_name(f"crossfill.{name}"))


def test_each_rule_that_the_verifier_checks_is_on_the_page():
    checks = {f"{check.__module__.rpartition('.')[2]}.{check.__name__}" for check in CHECKS}
    assert {name for name in checks if not name.startswith("figures")} <= VERIFIED


def test_each_named_setting_and_input_column_exists():
    known = {table: set(columns) for table, columns in COLUMNS.items()} | {
        section: set(Settings.model_fields[section].annotation.model_fields)
        for section in ("costs", "trucks", "planner")
    }
    known["trucks"].add("trucks")  # The view of that name.
    named = set(re.findall(rf"`({'|'.join(known)})\.(?!check_)(\w+)`", PAGE))
    assert ("items", "case_pack") in named
    assert [(group, name) for group, name in named if name not in known[group]] == []


def test_the_worked_example_shows_what_the_planner_gives():
    nights = [plan_night(paper_example(trucks={"window_hours": hours})).kpis for hours in (0, 6)]
    for term in ("trucking", "handling", "shortage", "operating", "holding", "total"):
        figures = " \\| ".join(f"{getattr(kpis, f'{term}_cost'):,.2f}" for kpis in nights)
        assert re.search(rf"\| {term.title()}( cost)? \| {figures} \|", PAGE)
