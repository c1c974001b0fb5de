"""The study file stays the truth: edits change only their own lines, and lose nothing."""

import codecs
import errno
import os
import tomllib

import pytest

from sifopt.errors import StudyError
from sifopt.study.files import CASES, case_names
from sifopt.workbench import rewriting
from sifopt.workbench.draft import Draft

TEXT = """\
# Reviewed in May.
mission_time = "10 y"  # until the revamp
name = "Trip"
format = 1

# The sensor, from the certificate.
[[subsystem]]
voting = "1oo1"
name = "Sensor"
proof_test_interval = [
  "1 y",  # today
  "2 y",
]

[[subsystem.component]]
lambda_du   = "600 FIT"   # page 2
name = "PT"

# The valve, from field data.
[[subsystem]]
name = "Valve"
"""
RATE = ("subsystem", 0, "component", 0, "lambda_du")


def setting(path, value):
    return lambda text: rewriting.with_value(text, path, value)


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "trip.toml").write_bytes(TEXT.encode())
    return path


def edited(file):
    draft = Draft(file.read_bytes(), file.name, file)
    draft.edit(setting(RATE, "900 FIT"))
    return draft


@pytest.mark.parametrize(("mark", "ends"), [(b"", "\n"), (codecs.BOM_UTF8, "\r\n")])
def test_saving_changes_only_the_value(file, mark, ends):
    file.write_bytes(before := mark + TEXT.replace("\n", ends).encode())
    file.chmod(0o640)
    edited(file).save(file, file.name)
    assert file.read_bytes() == before.replace(b"600 FIT", b"900 FIT")
    assert file.stat().st_mode & 0o777 == 0o640
    assert list(file.parent.iterdir()) == [file]


def test_a_new_key_joins_its_table_and_leaves_the_next_ones_comment_alone():
    text = rewriting.with_value(TEXT, (*RATE[:-1], "price"), 900)
    assert text == TEXT.replace('name = "PT"\n', 'name = "PT"\nprice = 900\n')


def test_a_table_goes_with_its_own_comments_only():
    start, end = TEXT.index("# The sensor"), TEXT.index("# The valve")
    assert rewriting.without_table(TEXT, ("subsystem", 0)) == TEXT[:start] + TEXT[end:]
    assert rewriting.with_copy(TEXT, ("subsystem", 0)) == TEXT[:end] + TEXT[start:]


@pytest.mark.parametrize("case", case_names())
def test_changes_that_are_taken_back_leave_a_case_as_it_was(case):
    text = (CASES / f"{case}.toml").read_text("utf-8")
    last = ("subsystem", len(tomllib.loads(text)["subsystem"]) - 1)
    copied = rewriting.with_copy(text, last)
    assert rewriting.without_table(copied, ("subsystem", last[1] + 1)) == text
    added = rewriting.with_value(text, (*last, "shared_as"), "XV-1")
    assert rewriting.with_value(added, (*last, "shared_as"), None) == text


def test_tables_that_are_written_inline_can_be_changed_too():
    text = 'subsystem = [{ name = "A", component = [{ name = "a" }] }]  # kept\n'
    text = rewriting.with_table(text, ("subsystem", 0, "component"), {"name": "b"})
    text = rewriting.with_value(text, ("subsystem", 0, "current", "voting"), "1oo1")
    text = rewriting.without_table(text, ("subsystem", 0, "component", 0))
    assert "# kept" in text
    assert tomllib.loads(text)["subsystem"] == [
        {"name": "A", "component": [{"name": "b"}], "current": {"voting": "1oo1"}}
    ]


@pytest.mark.parametrize("name", ['"\n[[subsystem]]\nname = "x', "a # b", "\\", "'''"])
def test_a_name_stays_one_value(name):
    text = rewriting.with_value(TEXT, ("name",), name)
    assert tomllib.loads(text) == tomllib.loads(TEXT) | {"name": name}


def test_a_change_on_disk_is_never_overwritten(file):
    draft, before = edited(file), file.stat()
    file.write_bytes(theirs := TEXT.replace("May", "Jun").encode())
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # the same size and time
    with pytest.raises(StudyError, match="has changed on disk"):
        draft.save(file, file.name)
    assert file.read_bytes() == theirs
    draft.save(other := file.with_name("mine.toml"), other.name)
    assert "900 FIT" in other.read_text()


def test_saving_under_another_name_replaces_no_file(file):
    (other := file.with_name("other.toml")).write_text("# Theirs\n")
    with pytest.raises(StudyError, match="already exists"):
        edited(file).save(other, other.name)
    assert other.read_text() == "# Theirs\n"


def test_a_failed_save_leaves_the_file_and_the_edits_whole(file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StudyError, match="space"):
        (draft := edited(file)).save(file, file.name)
    assert (file.read_text(), list(file.parent.iterdir()), draft.is_edited) == (TEXT, [file], True)


def test_undo_and_redo_go_past_a_save_and_a_reload(file):
    draft = edited(file)
    draft.save(file, file.name)
    file.write_text("# Theirs\n")
    draft.reload(file)
    draft.undo()
    assert draft.text == TEXT.replace("600", "900")
    draft.undo()
    assert (draft.text, draft.can_undo, draft.is_edited) == (TEXT, False, True)
    draft.redo()
    draft.redo()
    assert (draft.text, draft.can_redo, draft.is_edited) == ("# Theirs\n", False, False)


def test_a_field_that_is_emptied_and_typed_again_keeps_its_comment_and_is_one_edit():
    draft = Draft(TEXT.encode(), "trip.toml")
    for value in (None, 9, 90, 900, "900 F", "900 FIT"):
        draft.edit(setting(RATE, value), run="typing")
    assert draft.text == TEXT.replace("600", "900")
    draft.undo()
    assert draft.text == TEXT


LISTED = """\
[[subsystem]]
component = [
  # From the certificate.
  { name = "a", price = 1_000 },  # page 2
  { name = "b" },  # page 3
]

[[subsystem.test]]
name = "Leak # test"

[subsystem.test.coverage]  # agreed in May
a = 0.5  # by analysis
b = 0.1  # a guess
"""
PARTS, COVERAGE = ("subsystem", 0, "component"), ("subsystem", 0, "test", 0, "coverage")


def test_a_change_to_part_of_a_value_leaves_its_other_lines_alone():
    text = rewriting.with_value(LISTED, COVERAGE, {"a": 0.6, "b": 0.1})
    assert text == LISTED.replace("0.5", "0.6")
    text = rewriting.with_value(LISTED, (*PARTS, 0, "name"), "c")
    assert text == LISTED.replace('"a"', '"c"')
    text = rewriting.with_table(LISTED, PARTS, {"name": "c"})
    assert text == LISTED.replace("page 3\n", 'page 3\n  { name = "c" },\n')
    text = rewriting.with_value(TEXT, ("subsystem", 0, "proof_test_interval"), ["1 y", "3 y"])
    assert text == TEXT.replace('"2 y"', '"3 y"')
    text = rewriting.with_value(TEXT, ("subsystem", 0, "proof_test_interval"), ["6 mo", "1 y"])
    assert '  "1 y",  # today\n]' in text


def test_a_comment_that_loses_its_place_is_kept_with_its_line():
    text = rewriting.with_value(TEXT, ("subsystem", 0, "proof_test_interval"), "3 y")
    assert '# Was: "1 y",  # today\nproof_test_interval = "3 y"\n' in text
    for text in (
        rewriting.with_value(LISTED, COVERAGE, "a ="),
        rewriting.with_value(LISTED, COVERAGE, {"c": 0.5}),
        rewriting.with_copy(LISTED, (*PARTS, 0)),
        rewriting.without_table(LISTED, (*PARTS, 0)),
    ):
        for comment in ("certificate", "page 2", "page 3", "in May", "analysis", "guess"):
            assert text.count(comment) == 1
