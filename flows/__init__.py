"""The Prefect flows: `nightly`, `backfill` and the two of `study`.

`attempt` surrounds a run, `hosting` runs Prefect, and `deployment` and `serve` are ways in to it.
"""

import crossfill.tasks  # noqa: F401  (It turns usage reports off before Prefect is imported.)
from crossfill.flows.attempt.redacted_logs import redact_logs

redact_logs()
