"""One thin Prefect task for each step of a night."""

import os

from crossfill.usage_reports import NO_USAGE_REPORTS

os.environ.update(NO_USAGE_REPORTS | os.environ)
