"""Full disks, closed folders, open files and kills: one line each, and no result is lost."""

import contextlib
import errno
import os
import stat
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import Mock

import pytest

from sifopt import StudyError, api
from sifopt.output.study_copies import stamped, write_replacing
from sifopt.storage import staging
from sifopt.storage.folder import Folder, unwritable
from tests.registers import many, save

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and permissions")
ROOT = Path(api.__file__).parents[1]
OLD = {"studies/a.toml": b"old a", "b": b"old b", "c": b"old c"}
NEW = {"studies/a.toml": b"new a", "b": b"new b", "c": b"new c", "d": b"new d"}
#: Each old file moves out, d is looked for, and each new one moves in.
MOVES = 2 * len(NEW)


def contents(folder):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def python(code, *arguments, **options):
    return subprocess.run(
        [sys.executable, "-B", "-c", code, *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stderr=subprocess.PIPE,
        text=True,
        timeout=120,
        **options,
    )


@contextlib.contextmanager
def files_up_to(size):
    """Have the system itself refuse to let a file grow past a size."""
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@posix
@pytest.mark.parametrize("stage", ["functions.jsonl", "temporary files", "plant.html"])
def test_a_disk_that_fills_at_any_stage(run, monkeypatch, tmp_path, stage):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    run("plant", save(many(1)), "--out", "o")
    before, journal = contents("o"), "plant-state/functions.jsonl"
    size = 2000
    if stage == "functions.jsonl":  # room for a part of the last line
        save(many(2))
        size = len(before[journal]) + 10
    elif stage == "plant.html":
        monkeypatch.setattr("sifopt.output.plant_files.workbook_bytes", lambda sheets: b"")
    with files_up_to(size):
        line = run("plant", "r.csv", "--out", "o", status=2).stderr.splitlines()[-1]
    assert stage in line
    assert "Free some space" in line
    after = contents("o")
    assert after.pop(journal).startswith(before.pop(journal))
    assert (after, list(scratch.iterdir())) == (before, [])
    assert "Reusing 1 of" in run("plant", "r.csv", "--out", "o").stderr


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_standard_output_on_a_full_disk():
    with open("/dev/full", "w") as full:
        ended = python("from sifopt.cli import main; main()", "--version", stdout=full)
    (line,) = ended.stderr.splitlines()
    assert (ended.returncode, line.split(":")[0]) == (2, "Standard output")


@pytest.mark.parametrize("command", [["optimize", "hipps"], ["plant", "r.csv"]])
def test_a_read_only_folder_is_refused_at_the_first_try_and_before_the_work(
    run, monkeypatch, command
):
    save(many(1))
    Path("o").mkdir()
    tries, mkdir = [], os.mkdir

    def refusing(path, *more):
        if Path(path).parent.name != "o":
            return mkdir(path, *more)
        tries.append(path)
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "mkdir", refusing)
    monkeypatch.delattr(api, "progress_bar")  # with which all work begins
    (line,) = run(*command, "--out", "o", status=2).stderr.splitlines()
    assert line.startswith("o: cannot be written (Permission denied)")
    assert len(tries) == 1


def test_a_file_in_place_of_the_folder(run):
    (line,) = run("plant", save(many(1)), "--out", "r.csv", status=2).stderr.splitlines()
    assert line.startswith("r.csv: is a file, where a folder is needed.")


def test_a_folder_that_may_not_be_looked_into(run, monkeypatch):
    monkeypatch.setattr(api, "plan_plant", Mock(side_effect=OSError(errno.EACCES, "Denied", "o/a")))
    (line,) = run("plant", "r.csv", "--out", "o", status=2).stderr.splitlines()
    assert line.startswith("o/a: Denied.")


def test_excel_is_not_blamed_for_a_file_that_the_user_may_not_write(tmp_path, monkeypatch):
    (file := tmp_path / "plant.xlsx").touch()
    monkeypatch.setattr(os, "access", lambda path, mode: False)
    assert "you may write there" in unwritable(file, PermissionError(errno.EACCES, "Denied"))


def test_a_study_that_cannot_be_read_is_kept(tmp_path, monkeypatch):
    old, new = stamped(b"old"), {"studies/a.toml": stamped(b"new")}
    Folder(tmp_path).write({"studies/a.toml": old})
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_bytes", Mock(side_effect=PermissionError))
        write_replacing(Folder(tmp_path), new, print)
    assert contents(tmp_path) == new | {"studies/a.edited-1.toml": old}


def test_a_workbook_that_excel_holds_leaves_every_old_file(run, monkeypatch):
    run("plant", save(many(2)), "--out", "o")
    Path("o/studies/F0.toml").write_text("# Mine")
    before, replace = contents("o"), os.replace

    def as_on_windows(source, target):
        if Path("o/plant.xlsx") in (source, target):
            raise PermissionError(errno.EACCES, "It is being used by another process")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    _, line = run("plant", save(many(1)), "--out", "o", status=2).stderr.splitlines()
    assert line.startswith(f"{Path('o/plant.xlsx')}: cannot be written")
    assert "Excel" in line
    assert contents("o") == before


@pytest.mark.parametrize("step", range(MOVES))
@pytest.mark.parametrize("failure", [OSError(errno.EIO, "I/O error"), KeyboardInterrupt()])
def test_a_failure_at_any_move_is_undone(tmp_path, monkeypatch, step, failure):
    folder, replace, calls = Folder(tmp_path), os.replace, iter(range(99))
    folder.write(OLD)

    def failing(source, target):
        seen = {text[:3] for name, text in contents(tmp_path).items() if name in NEW}
        assert len(seen) <= 1
        if next(calls) == step:
            raise failure
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises((StudyError, KeyboardInterrupt)):
        folder.write(NEW)
    assert contents(tmp_path) == OLD
    assert not list(tmp_path.rglob(".writing-*"))


@pytest.mark.parametrize("step", [0, 2, MOVES - 1])
def test_the_next_run_puts_back_what_a_killed_one_moved(tmp_path, step):
    Folder(tmp_path).write(OLD)
    code = f"""
import os, pathlib, sys
from sifopt.storage.folder import Folder
replace, calls = os.replace, iter(range(99))
os.replace = lambda *paths: os._exit(9) if next(calls) == {step} else replace(*paths)
Folder(pathlib.Path(sys.argv[1])).write({NEW})
"""
    assert python(code, tmp_path).returncode == 9
    assert list(tmp_path.glob(".writing-*"))
    Folder(tmp_path)
    assert contents(tmp_path) == OLD
    assert not list(tmp_path.rglob(".writing-*"))


def test_only_abandoned_folders_are_cleared(tmp_path):
    # Earlier releases took no lock, so only their folders' age can tell.
    old, recent = tmp_path / ".writing-old", tmp_path / ".writing-recent"
    for each in (old, recent):
        each.mkdir()
        (each / "0").touch()
    with staging.staging(tmp_path) as live:
        for each in (old, live):
            os.utime(each, (0, 0))
        Folder(tmp_path)
        assert set(tmp_path.iterdir()) == {recent, live}


def rights(path):
    found = path.stat()
    names = os.listxattr(path) if hasattr(os, "listxattr") else ()
    return stat.S_IMODE(found.st_mode), found.st_gid, [os.getxattr(path, each) for each in names]


@posix
@pytest.mark.parametrize("rule", ["umask", "setgid", "acl"])
def test_results_have_the_rights_of_any_file_made_in_their_folder(tmp_path, request, rule):
    usual = os.umask(0o027)
    request.addfinalizer(lambda: os.umask(usual))
    (studies := tmp_path / "studies").mkdir()
    for group, each in enumerate((tmp_path, studies), 4000):
        try:
            if rule == "setgid":
                os.chown(each, -1, group if os.geteuid() == 0 else max(os.getgroups(), default=-1))
                each.chmod(0o2770)
            elif rule == "acl":  # Linux's form of u::rwx,g::rx,g:GROUP:rwx,m::rwx,o::-
                entries = [(1, 7, -1), (4, 5, -1), (8, 7, group), (16, 7, -1), (32, 0, -1)]
                packed = b"".join(struct.pack("<HHi", *entry) for entry in entries)
                os.setxattr(each, "system.posix_acl_default", struct.pack("<I", 2) + packed)
        except (OSError, AttributeError):
            pytest.skip(f"this file system has no {rule}")
    for path in Folder(tmp_path).write(NEW):
        (plain := path.with_name(f"plain-{path.name}")).touch()
        assert rights(path) == rights(plain)


@pytest.fixture(params=["case matters", "case is ignored"])
def either_file_system(request, monkeypatch):
    """Where case is ignored, a name finds the file that is there, and replacing keeps its name."""

    def found(path):
        path = Path(path)
        names = os.listdir(path.parent) if os.path.isdir(path.parent) else ()
        return next((path.parent / n for n in names if n.lower() == path.name.lower()), path)

    if request.param == "case is ignored":
        replace, lexists = os.replace, os.path.lexists
        monkeypatch.setattr(os, "replace", lambda *paths: replace(*map(found, paths)))
        monkeypatch.setattr(os.path, "lexists", lambda path: lexists(found(path)))


@pytest.mark.usefixtures("either_file_system")
@pytest.mark.parametrize("edited", [False, True])
def test_renaming_by_case_alone_leaves_no_stale_study(tmp_path, edited):
    old = stamped(b"old") + b"# Mine" * edited
    Folder(tmp_path).write({"studies/pump.toml": old})
    new = {"studies/PUMP.toml": stamped(b"new")}
    write_replacing(Folder(tmp_path), new, print)
    assert contents(tmp_path) == new | ({"studies/pump.edited-1.toml": old} if edited else {})
