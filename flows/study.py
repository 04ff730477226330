"""`simulate` and `tune` as flows. Each returns what its command prints with `--json`."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from prefect import flow, get_run_logger

from crossfill.flows.attempt.logs import connect_logs
from crossfill.flows.attempt.request import Seconds, name_of_range
from crossfill.study.output.destinations import check_outputs
from crossfill.study.output.pages import simulation_page, tuning_page
from crossfill.study.output.summaries import Summary, summarize_simulation, summarize_tuning
from crossfill.study.past_nights import study_settings
from crossfill.study.replay.policy import Policy
from crossfill.study.tuning.cap import Cap
from crossfill.tasks import study


@flow(name="simulate", flow_run_name=name_of_range, persist_result=False)
def simulate(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    order_up_to: Path | None = None,
    review_every: int = 1,
    reorder_point: float = 1.0,
    lead_time: int = 1,
    lost_sales: bool = False,
    resample: int = 0,
    seed: int = 0,
    time_limit: Seconds | None = None,
    html: Path | None = None,
) -> dict[str, Any]:
    """Replay a site's orders with and without cross filling.

    Args:
        site: The site's folder.
        first: The first night.
        last: The last night.
        order_up_to: A table of dc, sku, order_up_to. The replay starts with stock at these levels.
        review_every: Order from the supplier on every so many nights.
        reorder_point: Order only once stock is down to this share of the level.
        lead_time: How many nights the supplier takes to deliver.
        lost_sales: Shortages are lost instead of backordered.
        resample: Also replay so many histories of days drawn at random, for confidence intervals.
        seed: Seeds the resampling.
        time_limit: Seconds for planning each night.
        html: Also write a page of charts to this file.
    """
    connect_logs()
    policy = Policy(review_every, reorder_point, lead_time, lost_sales)
    settings = study_settings(site, time_limit)
    check_outputs(site, page=html)
    faults: list[str] = []
    with study.cluster_runner(settings, faults) as runner:
        simulation = study.replay_nights(
            site, first, last, settings, policy, runner, order_up_to, resample, seed
        )
    simulation = replace(simulation, warnings=(*faults, *simulation.warnings))
    _log(summarize_simulation(simulation), simulation.warnings)
    if html:
        study.write_study_page(simulation_page(simulation), html)
    return simulation.to_json()


@flow(name="tune", flow_run_name=name_of_range, persist_result=False)
def tune(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    out: Path,
    max_stock_value: str | float = "100%",
    holdout: int | None = None,
    time_limit: Seconds | None = None,
    html: Path | None = None,
) -> dict[str, Any]:
    """Propose order-up-to levels, given that cross filling happens.

    Args:
        site: The site's folder.
        first: The first night to learn from.
        last: The last night to learn from.
        out: The CSV to write, with dc, sku and order_up_to.
        max_stock_value: An amount, a percentage of today's stock value, or `none` for no cap.
        holdout: Test on the last so many nights of the range, instead of on those after it.
        time_limit: Seconds for planning each night.
        html: Also write a page of charts to this file.
    """
    connect_logs()
    cap, settings = Cap.parse(str(max_stock_value)), study_settings(site, time_limit)
    check_outputs(site, page=html, levels=out)
    faults: list[str] = []
    with study.cluster_runner(settings, faults) as runner:
        tuning = study.tune_levels(site, first, last, settings, cap, runner, holdout)
    tuning = replace(tuning, warnings=(*faults, *tuning.warnings))
    study.write_levels(tuning, out)
    _log(summarize_tuning(tuning), tuning.warnings)
    if html:
        study.write_study_page(tuning_page(tuning), html)
    return tuning.to_json()


def _log(summary: Summary, warnings: Sequence[str]) -> None:
    logger = get_run_logger()
    for warning in warnings:
        logger.warning(warning)
    logger.info(str(summary))
