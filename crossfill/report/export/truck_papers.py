"""The papers that go with each truck: its stops, what goes on and off, and lines to sign."""

from functools import cache

import segno
from markupsafe import Markup

from crossfill.report.export.dispatch import Dispatch
from crossfill.report.export.layouts.filling import fitted_id
from crossfill.report.templating import render
from crossfill.report.trucks import POOLED


def build_truck_papers(dispatch: Dispatch, id_length: int | None = None) -> bytes:
    """One HTML file, in which each truck starts a sheet. Ids are spelled to fit `id_length`."""
    decimals = dispatch.decimals

    def measure(amount: float | None, column: str) -> str:
        return "–" if amount is None else f"{amount:,.{decimals[column]}f}"

    html = render(
        "papers.html",
        dispatch=dispatch,
        orders={
            leg: (fitted_id(order, id_length), version)
            for leg, (order, version) in dispatch.orders.items()
        },
        code=cache(_qr_code),
        whole=lambda amount: "–" if amount is None else f"{amount:,}",
        measure=measure,
        pooled=POOLED,
    )
    return html.encode(errors="replace")


def _qr_code(text: str) -> Markup:
    return Markup(segno.make_qr(text, error="Q").svg_inline(omitsize=True, title=text))
