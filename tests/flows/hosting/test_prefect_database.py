import asyncio
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from crossfill.flows.hosting import prefect_database


def test_a_database_is_made_once_and_whole_through_a_kill_and_a_race(monkeypatch, tmp_path):
    file, tries = tmp_path / "prefect.db", []

    async def migrate(url):
        tries.append(draft := Path(url.removeprefix(prefect_database.SQLITE)))
        with draft.open("a") as opened:
            opened.write("half, ")
            if len(tries) == 1:
                raise KeyboardInterrupt
            await asyncio.sleep(0.1)
            opened.write("whole")

    async def start():
        async with prefect_database.turn_at_database():
            return file.read_text()

    monkeypatch.setattr(prefect_database, "create_database", migrate)
    monkeypatch.setattr(prefect_database, "database_file", lambda: file)
    with pytest.raises(KeyboardInterrupt):
        asyncio.run(start())
    assert not file.exists()
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(asyncio.run, [start(), start()])) == ["half, whole"] * 2
    assert len(tries) == 2
