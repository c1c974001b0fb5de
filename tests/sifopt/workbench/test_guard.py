"""Who is let in, and which files can be reached."""

import http.client
import json
from contextlib import closing
from urllib.parse import quote, urlsplit

import pytest

from sifopt.errors import StudyError
from sifopt.study import capacity
from sifopt.workbench.bench import Bench
from sifopt.workbench.jobs import register
from sifopt.workbench.study_desk import BLANK

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}
#: Each kind of request, with the status that it gets once it is let in.
REQUESTS = {
    "page": ("GET", "/start", {}, 200),
    "asset": ("GET", "/assets/page.css", {}, 200),
    "framework": ("GET", "/favicon.ico", {}, 200),
    "download": ("GET", "/download/unknown", {}, 404),
    "upload": ("POST", "/upload?name=empty.toml", {}, 200),
    "polling": ("GET", SOCKET.replace("=websocket", "=polling"), {}, 200),
    "socket": ("GET", SOCKET, UPGRADE, 101),
}


def ask(served, method, path, headers=(), body=None):
    port = urlsplit(served.address).port
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        connection.request(method, path, body, dict(headers))
        response = connection.getresponse()
        return response, b"" if response.status == 101 else response.read()


@pytest.fixture(scope="module")
def cookie(served):
    response, _ = ask(served, "GET", f"/assets/page.css?{urlsplit(served.address).query}")
    value, *attributes = response.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(attributes)
    return {"Cookie": value}


@pytest.mark.parametrize("kind", REQUESTS)
def test_only_the_token_or_its_cookie_from_its_own_page_is_let_in(served, cookie, kind):
    method, path, headers, admitted = REQUESTS[kind]
    joint, port = "&" if "?" in path else "?", urlsplit(served.address).port
    token = joint + urlsplit(served.address).query

    def status(query, more):
        return ask(served, method, path + query, headers | more)[0].status

    assert status(token, {}) == status("", cookie | {"Origin": served.origin}) == admitted
    assert status("", {}) == status(f"{joint}token=", {}) == status(token[:-1], {}) == 403
    assert status("", {"Cookie": cookie["Cookie"][:-1]}) == 403
    assert status("", cookie | {"Sec-Fetch-Site": "same-site"}) == 403
    for header, value in (
        ("Host", f"other.example:{port}"),
        ("Host", f"localhost:{port}"),
        ("Origin", "http://other.example"),
        ("Origin", f"http://127.0.0.1:{port - 1}"),
        ("Origin", "null"),
    ):
        assert status(token, cookie | {header: value}) == 403, (header, value)


def test_a_page_may_load_only_from_its_own_address(served, cookie):
    policy = ask(served, "GET", "/start", cookie)[0].headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'self' ")
    assert "frame-ancestors 'none'" in policy
    assert "http" not in policy


def test_no_address_serves_the_working_folder(served, cookie):
    (served.folder / "private.toml").write_text("# private")
    for path in ("/private.toml", "/assets/private.toml", "/assets/..%2Fsite.py", "/docs"):
        assert ask(served, "GET", path, cookie)[0].status == 404


def test_an_upload_has_the_limit_of_its_file(served, cookie):
    def upload(size):
        body = b"#" * size
        return json.loads(ask(served, "POST", "/upload?name=large.toml", cookie, body)[1])

    assert "desk" in upload(capacity.STUDY_BYTES)
    assert "over the limit of 1,000,000 bytes" in upload(capacity.STUDY_BYTES + 1)["refusal"]


@pytest.mark.parametrize("name", ["../out.csv", "..\\..\\out.csv"])
def test_an_uploads_name_chooses_no_folder(served, cookie, name):
    assert ask(served, "POST", f"/upload?name={quote(name)}", cookie, b"sif\n")[0].status == 200
    places = [each.relative_to(served.folder) for each in served.folder.parent.rglob("out.csv")]
    assert {each.parts[0].rpartition("-")[0] for each in places} == {".sifopt-workbench"}


@pytest.fixture
def folder(tmp_path):
    """A working folder with links to a study and a folder outside it."""
    for name in ("work", "work-2"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "study.toml").write_bytes(BLANK)
    (tmp_path / "work" / "link.toml").symlink_to(tmp_path / "work-2" / "study.toml")
    (tmp_path / "work" / "dangling.toml").symlink_to(tmp_path / "work-2" / "new.toml")
    (tmp_path / "work" / "door").symlink_to(tmp_path / "work-2")
    return tmp_path / "work"


@pytest.mark.parametrize(
    "name",
    ["../work-2/study.toml", "{}-2/new.toml", "link.toml", "dangling.toml", "door/sub/new.toml"],
)
def test_nothing_outside_the_working_folder_is_read_or_written(folder, name):
    bench = Bench(folder)
    for attempt in (bench.open_file, bench.desks[bench.open_text()].save, bench.places.listing):
        with pytest.raises(StudyError, match="outside the working folder"):
            attempt(name.format(folder))
    assert [each.name for each in folder.with_name("work-2").iterdir()] == ["study.toml"]
    assert bench.places.listing(".") == ([], ["study.toml"])


def test_the_file_named_at_start_is_allowed_but_not_its_neighbours(folder):
    named = folder.with_name("work-2") / "study.toml"
    bench = Bench(folder, str(named))
    desk = bench.desks[bench.first]
    desk.draft.edit(lambda text: text + "# More\n")
    desk.save()
    assert named.read_bytes() == BLANK + b"# More\n"
    with pytest.raises(StudyError, match="outside the working folder"):
        desk.save(str(named.with_name("other.toml")))


def test_an_open_file_that_becomes_a_link_is_not_followed(folder):
    bench, path = Bench(folder), folder / "study.toml"
    desk = bench.desks[bench.open_file("study.toml")]
    (folder / "link.toml").replace(path)
    for attempt in (desk.save, desk.reload):
        with pytest.raises(StudyError, match="outside the working folder"):
            attempt()
    with pytest.raises(StudyError, match="has moved"):
        register.read(path, register.Options())
