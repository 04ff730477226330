"""The Prefect flows, and the servers that they run on."""

import crossfill.tasks  # noqa: F401  (It turns usage reports off before Prefect is imported.)
from crossfill.flows.attempt.redacted_logs import redact_logs

redact_logs()
