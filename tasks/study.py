"""The steps of a study, and the runner that sends its nights to the cluster."""

import datetime
import logging
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from crossfill.night.inputs import NightInputs
from crossfill.report.atomic_write import write_whole
from crossfill.report.page.document import Page, write_page
from crossfill.schemas.settings import Settings
from crossfill.study.progress_line import log_progress
from crossfill.study.replay.policy import Policy
from crossfill.study.runner import Outcome, Runner, local_runner, plan_outcome
from crossfill.study.simulate import Simulation, simulate_site
from crossfill.study.tune import Tuning, tune_site
from crossfill.study.tuning.cap import Cap
from crossfill.tasks.cluster import Cluster, ClusterError, fell_back, open_cluster
from crossfill.tasks.cluster_planning import SPARE_SECONDS
from crossfill.tasks.step import step

logger = logging.getLogger(__name__)


@contextmanager
def cluster_runner(settings: Settings, warnings: list[str]) -> Iterator[Runner]:
    """Plan on the site's cluster for as long as that delivers, and otherwise on this machine."""
    failed = threading.Event()

    def plan(cluster: Cluster, here: Runner, inputs: NightInputs) -> Outcome:
        if not failed.is_set():
            job = cluster.submit(plan_outcome, inputs)
            try:
                return job.result(3 * inputs.settings.planner.time_limit_seconds + SPARE_SECONDS)
            except ClusterError as error:
                if not failed.is_set():
                    failed.set()
                    warnings.append(fell_back(error))
            finally:
                job.cancel()
        return here.submit(inputs).result()

    with local_runner(settings) as here, open_cluster(settings, warnings) as cluster:
        if cluster is None:
            yield here
            return
        pool = ThreadPoolExecutor(cluster.slots)
        try:
            yield Runner(lambda inputs: pool.submit(plan, cluster, here, inputs), cluster.slots)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


@step("replay nights")
def replay_nights(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    settings: Settings,
    policy: Policy,
    runner: Runner,
    order_up_to: Path | None,
    resamples: int,
    seed: int,
) -> Simulation:
    """Replay the range with and without cross filling."""
    return simulate_site(
        *(site, first, last, settings, policy, runner),
        order_up_to=order_up_to,
        resamples=resamples,
        seed=seed,
        on_progress=log_progress(logger.info),
    )


@step("tune levels")
def tune_levels(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    settings: Settings,
    cap: Cap,
    runner: Runner,
    holdout: int | None,
) -> Tuning:
    """Learn levels from the range, and test them on other nights."""
    on_progress = log_progress(logger.info)
    return tune_site(
        site, first, last, settings, cap, runner, holdout=holdout, on_progress=on_progress
    )


@step("write levels")
def write_levels(tuning: Tuning, out: Path) -> None:
    """Write the CSV of dc, sku and order_up_to."""
    write_whole(out, tuning.to_csv())


@step("write page")
def write_study_page(page: Page, out: Path) -> None:
    """Write the page of charts."""
    write_page(page, out)
