"""`python -m crossfill.flows.serve [SITE]` is `crossfill serve`."""

import runpy
import sys

if __name__ == "__main__":
    sys.argv.insert(1, "serve")
    runpy.run_module("crossfill", run_name="__main__")
