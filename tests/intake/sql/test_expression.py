"""An expression reads its own row, and each header as its use says."""

import socket

import polars as pl
import pytest

from crossfill.intake.sql import engine
from crossfill.intake.sql.engine import SqlError
from crossfill.intake.sql.expression import parse, quoted
from crossfill.intake.sql.operands import TypedExpression

CONTENT = {"n": "number", "m": "number", "d": "date", "t": "text", "e": None}


@pytest.mark.parametrize(
    ("sql", "complaint"),
    [
        ("(SELECT content FROM read_text('{file}'))", "subquery"),
        ("a IN (SELECT * FROM '{file}')", "subquery"),
        ("read_text('{file}')", "read_text"),
        ("a FROM read_csv('{file}')", "not a query"),
        ("1; COPY (SELECT 1) TO '{file}'", "not a query"),
        ("1 UNION SELECT 2", "not a query"),
        ("a, b", "not a query"),
        ("sum(a)", "sum"),
        ("lag(a) OVER ()", "window"),
        ("COLUMNS(*)", "star"),
        ("random() < 0.5", "random"),
        ("d < current_date", "current_date"),
        ("current_setting('home_directory')", "current_setting"),
        ("a // 2", "floor"),
        ("Order Qty > 0", "double quotes"),
        ("Delivered Qty", "double quotes"),
    ],
)
def test_what_looks_beyond_its_row_is_refused(sql, complaint, tmp_path):
    with pytest.raises(SqlError, match=complaint):
        parse(sql.format(file=tmp_path / "a.csv"))
    assert not list(tmp_path.iterdir())


def test_the_database_itself_reaches_no_file_and_no_url(tmp_path):
    (tmp_path / "a.csv").write_text("a\n1\n")
    with socket.create_server(("127.0.0.1", 0)) as server:
        for place in (tmp_path / "a.csv", f"http://127.0.0.1:{server.getsockname()[1]}/a.csv"):
            with pytest.raises(SqlError, match=r"disabled|httpfs"):
                engine.query(f"SELECT * FROM read_csv('{place}')", pl.DataFrame({"a": [1]}))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("sql", "kinds"),
    [
        ("n = '007'", "text"),
        ("t > 0", "number"),
        ("n || '-' || m", "text text"),
        ("n < m", "number number"),
        ("n <> t", "text text"),
        ("e < n", "number number"),
        ("n <= business_date", "date"),
        ("n >= '2026-03-01'", "date"),
        ("business_date - d > 3", "date"),
        ("coalesce(t, 0) * round(n, 1)", "number number"),
        ("CASE n WHEN 'Box' THEN m * 10 ELSE t END > 1", "text number number"),
        ("left(n, 2) IN ('01', '02') AND year(t) = 2026", "text date"),
        ("n IS NULL", "text"),
        ("hour(d::TIMESTAMP) < 17", "text"),
    ],
)
def test_a_headers_use_decides_what_it_is_read_as(sql, kinds):
    typed = TypedExpression(parse(sql), "text", CONTENT.get)
    assert [kind for _, kind in typed.operands] == kinds.split()


@pytest.mark.parametrize("header", ["Status", "Order", "Qty (m3)", '12" pipe', "No.", "null"])
def test_any_header_can_be_quoted(header):
    assert parse(quoted(header)).headers == [header]
