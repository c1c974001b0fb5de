"""Starting the workbench, and not starting it."""

import re
import socket
import subprocess
import sys

import pytest

from sifopt.workbench import server


def test_the_first_line_is_the_address_with_a_long_token(served):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", served.address)


def test_it_listens_on_the_loopback_address_only():
    with server._listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("package", ["nicegui", "tomlkit"])
def test_without_the_extra_it_says_how_to_install_it(run, monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    refused = run("workbench", status=2)
    assert 'pip install ".[workbench]"' in refused.stderr
    assert not refused.stdout


def test_a_port_in_use_is_refused(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"--port {port} cannot be used" in run("workbench", "--port", port, status=2).stderr


def test_a_missing_file_is_refused(run):
    assert "Did you mean hipps?" in run("workbench", "hips.toml", status=2).stderr


def test_a_file_that_is_no_toml_is_refused_as_by_other_commands(run, tmp_path):
    (tmp_path / "bad.toml").write_text('name = "open\n')
    refused = run("workbench", "bad.toml", status=2)
    assert refused.stderr == run("evaluate", "bad.toml", status=2).stderr


def test_other_commands_do_not_import_it():
    script = (
        "import sys; from sifopt.cli import app\n"
        "for line in ('--help', 'workbench --help', 'evaluate mostia'):\n"
        "    app(line.split(), standalone_mode=False)\n"
        "assert not {'sifopt.workbench', 'nicegui', 'tomlkit', 'fastapi'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, stdout=subprocess.DEVNULL)
