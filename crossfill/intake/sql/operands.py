"""Decides whether an expression reads each of its headers as text, a number or a date.

Its use decides: `Store = '007'` reads text and `Store * 2` a number, whatever tonight's cells look
like. Only where the use is open, as in `Shipped < Ordered`, do the cells decide.
"""

import copy
import re
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from crossfill.intake.sql.engine import row_functions
from crossfill.intake.sql.expression import (
    BUSINESS_DATE,
    Expression,
    Node,
    children_of,
    name_of,
    sql_of,
)

Kind = Literal["text", "number", "date"]

TYPES: dict[Kind, str] = {
    "text": "VARCHAR|TEXT|STRING",
    "date": "DATE",
    "number": r"\w*INT(EGER|\d+)?|DOUBLE|FLOAT|REAL|DECIMAL|NUMERIC",
}
ONE_OF_ITS_ARGUMENTS = ("nullif", "ifnull", "greatest", "least")
TIME_OF_DAY = ("hour", "minute", "second", "to_hours", "to_minutes", "to_seconds")
"""A date has no time of day, so these get text, which DuckDB asks the user to cast."""


class Operand(NamedTuple):
    header: str
    kind: Kind | None
    """None for a column with no filled cell, whose use is open."""


class TypedExpression:
    """An expression's SQL over columns named `0`, `1` and so on: one for each of its operands."""

    def __init__(
        self, expression: Expression, result: Kind | None, content: Callable[[str], Kind | None]
    ) -> None:
        self._content = content
        self.operands: list[Operand] = []
        tree = copy.deepcopy(expression.tree)
        self._read_as(tree, result)
        self.sql = sql_of(tree)

    def _read_as(self, node: Node, kind: Kind | None) -> None:
        if node["class"] != "COLUMN_REF":
            for child, wanted in self._wanted_of_children(node, kind):
                self._read_as(child, wanted)
        elif name_of(node).lower() != BUSINESS_DATE:
            operand = Operand(name_of(node), kind or self._content(name_of(node)))
            if operand not in self.operands:
                self.operands.append(operand)
            node["column_names"] = [str(self.operands.index(operand))]

    def _wanted_of_children(self, node: Node, kind: Kind | None) -> list[tuple[Node, Kind | None]]:
        children, function = list(children_of(node)), node.get("function_name", "").lower()
        if choices := _choices(node):
            shared = self._shared_kind(choices, kind)
            is_choice = set(map(id, choices))
            return [(child, shared if id(child) in is_choice else "text") for child in children]
        if node["type"].startswith("COMPARE_"):
            return [(child, self._shared_kind(children, None)) for child in children]
        if node["class"] == "CAST":
            return [(node["child"], self._kind_of(node) or "text")]
        if function in ("+", "-"):
            terms = [self._kind_of_term(child) for child in children]
            # Only two dates make a number of days, even if one of them has no cell to show it.
            unknown: Kind | None = "date" if kind == "number" and "date" in terms else None
            return [(child, term or unknown) for child, term in zip(children, terms, strict=True)]
        return [(child, _parameter_kind(function, place)) for place, child in enumerate(children)]

    def _shared_kind(self, nodes: list[Node], wanted: Kind | None) -> Kind | None:
        """The kind of values that are compared, or of which one is chosen."""
        shown = {self._kind_of(node) for node in nodes}
        ranked: tuple[Kind, ...] = ("date", "number", "text")
        if kind := next((kind for kind in ranked if kind in shown), wanted):
            return kind
        held = {self._content(name) for node in nodes for name in _chosen_headers(node)} - {None}
        return "text" if len(held) > 1 else next(iter(held), None)

    def _kind_of(self, node: Node) -> Kind | None:
        """What a node gives, if its own form shows that."""
        function = node.get("function_name", "").lower()
        if node["class"] == "CONSTANT":
            return _literal_kind(node["literal"])
        if node["class"] == "COLUMN_REF":
            return "date" if name_of(node).lower() == BUSINESS_DATE else None
        if node["class"] == "CAST":
            return _type_kind([node["type_expr"]["type_name"]]) or "text"
        if choices := _choices(node):
            is_shown = any(map(self._kind_of, choices))
            return self._shared_kind(choices, None) if is_shown else None
        if function in ("+", "-"):
            if any(term.get("function_name") in TIME_OF_DAY for term in children_of(node)):
                return "text"
            terms = [self._kind_of_term(term) for term in children_of(node)]
            if function == "-" and terms == ["date", None]:
                return None  # A date, or a number of days.
            return "date" if terms.count("date") == 1 else "number" if all(terms) else None
        if function in ("||", "concat", "split_part"):
            return "text"
        forms = row_functions().get(function, []) if function else []
        return _type_kind(form.result for form in forms)

    def _kind_of_term(self, node: Node) -> Kind | None:
        """What is added or taken away is a number, unless it is a date."""
        kind = self._shared_kind([node], None)
        return "number" if kind == "text" else kind


def _choices(node: Node) -> list[Node]:
    """The nodes among which CASE, COALESCE and their like choose."""
    function = node.get("function_name", "").lower()
    if node["class"] == "CASE":
        return [*(check["then_expr"] for check in node["case_checks"]), node["else_expr"]]
    if node["type"] == "OPERATOR_COALESCE" or function in ONE_OF_ITS_ARGUMENTS:
        return list(children_of(node))
    return list(children_of(node))[1:] if function == "if" else []


def _chosen_headers(node: Node) -> list[str]:
    if node["class"] == "COLUMN_REF":
        return [name_of(node)]
    return [name for choice in _choices(node) for name in _chosen_headers(choice)]


def _literal_kind(literal: Node) -> Kind | None:
    if literal["kind"] == "STRING":
        return "date" if re.fullmatch(r"\d{4}-\d\d-\d\d", literal["text"]) else "text"
    if literal["kind"] == "NULL_LITERAL":
        return None
    return "text" if literal["kind"] == "BOOLEAN" else "number"


def _parameter_kind(function: str, place: int) -> Kind:
    forms = row_functions().get(function, []) if function and function not in TIME_OF_DAY else []
    types = (form.parameters[place] for form in forms if place < len(form.parameters))
    return _type_kind(types) or "text"


def _type_kind(types: Iterable[str | None]) -> Kind | None:
    names = {name.upper() for name in types if name}
    for kind, pattern in TYPES.items():
        if any(re.fullmatch(pattern, name) for name in names):
            return kind
    return None
