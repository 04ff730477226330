"""Parses an expression with DuckDB, and refuses one that would look beyond its own row."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from crossfill.intake.sql import engine
from crossfill.intake.sql.engine import SqlError

Node = dict[str, Any]
"""A piece of DuckDB's syntax tree."""

BUSINESS_DATE = "business_date"
LONGEST = 10_000
WITHIN_A_ROW = {
    *("BETWEEN", "CASE", "CAST", "COLLATE", "COLUMN_REF", "COMPARISON", "CONJUNCTION"),
    *("CONSTANT", "FUNCTION", "OPERATOR", "TYPE"),
}
CLOCKS = ("current_date", "current_time", "current_timestamp")
OWN_ROW = "It may read its own row and business_date, but no other row, file, URL or clock"
QUOTING = "Put a header that has spaces in \"double quotes\", and text in 'single quotes'"


@dataclass(frozen=True)
class Expression:
    """One SQL expression, which is known to read nothing but its row."""

    text: str
    tree: Node

    @property
    def headers(self) -> list[str]:
        """The headers that it reads, as it spells them."""
        return [name for name in self._names() if name.lower() != BUSINESS_DATE]

    @property
    def reads_business_date(self) -> bool:
        return any(name.lower() == BUSINESS_DATE for name in self._names())

    def conditions(self) -> list["Expression"]:
        """The parts that AND joins, or the whole."""
        if self.tree["type"] != "CONJUNCTION_AND":
            return [self]
        return [Expression(self.text, child) for child in self.tree["children"]]

    def _names(self) -> list[str]:
        found = (node for node in nodes_of(self.tree) if node["class"] == "COLUMN_REF")
        return list(dict.fromkeys(map(name_of, found)))


@lru_cache(maxsize=256)
def parse(text: str) -> Expression:
    """The expression, or an SqlError that says what is wrong with it."""
    if len(text) > LONGEST:
        raise SqlError(f"It is longer than {LONGEST:,} characters. Look values up with a join")
    try:
        statement = _statement(text)
        query = statement["statements"][0]["node"] if len(statement["statements"]) == 1 else {}
        trees = query.get("select_list", [])
        if len(trees) != 1 or _clauses(query) != _clauses(_query_of(_statement("1"))):
            raise SqlError(f"It should be one expression, not a query. {OWN_ROW}")
        if trees[0]["alias"]:
            raise SqlError(f"It should end before {trees[0]['alias']!r}. {QUOTING}")
        for node in nodes_of(trees[0]):
            _check(node)
    except RecursionError:
        raise SqlError("It is nested too deeply. Look values up with a join") from None
    return Expression(text, trees[0])


def quoted(header: str) -> str:
    """A header as SQL spells it."""
    if re.fullmatch(r"[A-Za-z_]\w*", header, re.ASCII):
        try:
            if parse(f"{header} + 1").headers == [header]:
                return header
        except SqlError:
            pass
    return '"' + header.replace('"', '""') + '"'


def sql_of(tree: Node) -> str:
    """The text of a tree."""
    statement = _statement("1")
    _query_of(statement)["select_list"] = [tree]
    return engine.call("json_deserialize_sql", json.dumps(statement)).removeprefix("SELECT ")


def name_of(column: Node) -> str:
    return ".".join(column["column_names"])


def children_of(value: Any) -> Iterator[Node]:
    """The nodes right below one, in the order in which they are written."""
    for each in value.values() if isinstance(value, dict) else value:
        if isinstance(each, dict) and "class" in each:
            yield each
        elif isinstance(each, dict | list):
            yield from children_of(each)


def nodes_of(tree: Node) -> Iterator[Node]:
    yield tree
    for child in children_of(tree):
        yield from nodes_of(child)


def _statement(text: str) -> Node:
    statement = json.loads(engine.call("json_serialize_sql", f"SELECT {text}"))
    if not statement["error"]:
        return statement
    if statement["error_type"] != "parser":
        raise SqlError(f"It should be one expression, not a query. {OWN_ROW}")
    raise SqlError(f"It has a {statement['error_message'].splitlines()[0]}. {QUOTING}")


def _query_of(statement: Node) -> Node:
    return statement["statements"][0]["node"]


def _clauses(query: Node) -> Node:
    return {name: clause for name, clause in query.items() if name != "select_list"}


def _check(node: Node) -> None:
    if node["class"] not in WITHIN_A_ROW:
        raise SqlError(f"It has a {node['class'].lower().replace('_', ' ')} in it. {OWN_ROW}")
    if node["class"] == "COLUMN_REF" and name_of(node).lower() in CLOCKS:
        raise SqlError(f"It reads {name_of(node)}. {OWN_ROW}")
    if node["class"] == "FUNCTION":
        name = node["function_name"].lower()
        if name == "//":
            raise SqlError("Numbers here may have decimals, which // keeps. Write floor(a / b)")
        if not node["is_operator"] and name not in engine.row_functions():
            raise SqlError(f"{name}() is not a function of one row's cells. {OWN_ROW}")
