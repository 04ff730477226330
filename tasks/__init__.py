"""One thin Prefect task for each step of a night or a study, and what those tasks share:
retries, alerts, the Dask cluster, and Prefect's undocumented names.
"""

import os

from crossfill.usage_reports import NO_USAGE_REPORTS

os.environ.update(NO_USAGE_REPORTS | os.environ)
