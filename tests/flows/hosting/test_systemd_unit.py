import re
import shutil
import subprocess
from pathlib import Path

import pytest

RUNBOOK = Path(__file__).parents[3] / "docs" / "runbook.md"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_runbooks_unit(tmp_path):
    def complaints(text):
        (file := tmp_path / "crossfill.service").write_text(text)
        done = subprocess.run(["systemd-analyze", "verify", file], capture_output=True, text=True)
        return done.returncode, [line for line in done.stderr.splitlines() if file.name in line]

    [unit] = re.findall("```ini\n(.*?)```", RUNBOOK.read_text(), re.DOTALL)
    (command := tmp_path / "crossfill").touch(0o755)
    unit = unit.replace("/opt/crossfill/bin/crossfill", str(command))
    assert complaints(unit) == (0, [])
    assert complaints(unit.replace("OOMPolicy", "OomPolicy"))[1]
