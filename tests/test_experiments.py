import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("paper", ["mostia", "baradits", "el_sayed", "rausand", "wu"])
def test_each_papers_script_writes_its_tables(paper, tmp_path):
    command = [sys.executable, "-m", f"experiments.{paper}", "--out", tmp_path]
    subprocess.run(command, cwd=Path(__file__).parents[1], check=True, capture_output=True)
    assert list(tmp_path.glob("*.csv"))
