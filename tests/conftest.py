import json
import math
import os
import shutil

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from sifopt.cli import app

# Seeded and quick by default; HYPOTHESIS_PROFILE=fuzz searches at random for longer.
settings.register_profile("quick", derandomize=True, max_examples=150, deadline=None, database=None)
settings.register_profile("fuzz", max_examples=5_000, deadline=None, database=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

_CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-3d-apis",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def _no_constant(name):
    raise AssertionError(f"{name} is not JSON")


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """The tests share the cores among themselves. Commands in their own process use them all."""
    monkeypatch.setattr("optim.cores.spare_cores", lambda: 0)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command in an empty folder, and check its exit status.

    It logs no progress, so that what it prints does not depend on the machine's speed.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sifopt.cli.common._QUIET_SECONDS", math.inf)

    def invoke(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke


@pytest.fixture
def run_json(run):
    def invoke(*arguments, status=0):
        printed = run(*arguments, "--json", status=status).stdout
        return json.loads(printed, parse_constant=_no_constant)

    return invoke


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, without WebGL."""
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("The browser tests need chromium on PATH (apt-get install chromium).")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_CHROMIUM_FLAGS)
