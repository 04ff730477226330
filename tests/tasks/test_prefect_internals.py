"""Says which name has moved when Prefect is upgraded, and keeps such names in one module."""

import ast
import importlib
import inspect
from pathlib import Path

import pytest

import crossfill.flows
import crossfill.tasks
from crossfill.tasks import prefect_internals

DOCUMENTED = {
    "prefect": {"State", "Task", "flow", "get_client", "get_run_logger", "runtime", "task"},
    "prefect.artifacts": {"create_table_artifact"},
    "prefect.cache_policies": {"NO_CACHE"},
    "prefect.client.orchestration": {"SyncPrefectClient"},
    "prefect.context": {"FlowRunContext", "TaskRunContext"},
    "prefect.futures": {"PrefectFuture"},
    "prefect.logging.handlers": {"APILogHandler"},
    "prefect.schedules": {"Cron"},
    "prefect.settings": {"get_current_settings", "temporary_settings"},
    "prefect.types.entrypoint": {"EntrypointType"},
    "prefect.workers.process": {"ProcessWorker"},
}
DOCUMENTED_WHOLE = ("prefect.client.schemas.", "prefect.exceptions", "prefect.states")
INTERNALS = Path(prefect_internals.__file__)
USED = {
    "APILogWorker": ("drain_all", "timeout"),
    "EventsWorker": ("drain_all", "timeout"),
    "create_app": (None, "ephemeral", "final"),
    "AioSqliteConfiguration": (None, "connection_url"),
}
"""The method that is called, if any, and the arguments that are given by name."""


def imports(file):
    return [
        (node.module, alias.name)
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "prefect"
        for alias in node.names
    ]


@pytest.mark.slow
@pytest.mark.xdist_group("prefect")
@pytest.mark.parametrize(("module", "name"), imports(INTERNALS))
def test_each_name_is_where_it_was(module, name):
    try:
        found = getattr(importlib.import_module(module), name)
        method, *arguments = USED.get(name, [None])
        called = getattr(found, method) if method else found
        inspect.signature(called).bind_partial(**dict.fromkeys(arguments))
    except (ImportError, AttributeError, TypeError) as error:
        pytest.fail(f"Prefect has changed {module}.{name} ({error}). Mend {INTERNALS.name}.")


def test_no_other_module_uses_an_undocumented_name():
    folders = [Path(package.__file__).parent for package in (crossfill.flows, crossfill.tasks)]
    files = [file for folder in folders for file in folder.rglob("*.py") if file != INTERNALS]
    assert len(files) > 20
    strays = [
        f"{file.name}: {module}.{name}"
        for file in files
        for module, name in imports(file)
        if name not in DOCUMENTED.get(module, ()) and not module.startswith(DOCUMENTED_WHOLE)
    ]
    assert strays == []
