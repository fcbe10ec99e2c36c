"""How inputs are named and fetched, and what a fault on the way may cost."""

import errno
import gzip
import io
import json
import os
import tarfile
import zipfile
from pathlib import Path

import pytest
from commands import block, cli, easy_blocks, hard_edges, write
from web import serving

import flowray
from flowray._formats import retries

GRAPHS = "".join(easy_blocks(20)).encode()


@pytest.fixture(autouse=True)
def _without_pauses(monkeypatch):
    monkeypatch.setattr(retries, "PAUSES", (0, 0, 0))


@pytest.fixture
def web(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as server:
        server.files["/a.graph"] = GRAPHS
        yield server


def run(inputs, **settings):
    flowray.run(inputs, "out", engine="inline", quiet=True, **settings)
    return flowray.load("out")


def zipped(text):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("x.graph", text)
    return content.getvalue()


def test_no_secret_is_stored_or_printed(web):
    web.is_private = True
    web.files |= {"/a.zip": zipped(block("z")), "/h.graph": block("h", hard_edges()).encode()}
    base = f"http://me:hunter2@{web.host}"
    urls = f"{base}/a.graph?sig=hunter2", f"zip://x.graph::{base}/a.zip", f"{base}/h.graph"
    said = [
        cli("run", *urls, "-o", "out", "--max-runtime", 1, "--engine", "inline"),
        cli("export", "out", "--to", "jsonl"),
        cli("solve", f"{base}/none?token=hunter2", status=1),
        cli("datasets", "fetch", "mouse", "--mirror", base, "--cache", "c", status=1),
    ]
    assert "To resume" in said[0].stderr
    assert not any("hunter2" in done.stdout + done.stderr for done in said)
    assert "hunter2" not in Path("out/run.json").read_text()
    netrc = write("netrc", "machine 127.0.0.1 login me password hunter2")
    assert "22 rows checked" in cli("verify", "out", env=os.environ | {"NETRC": netrc}).stdout


def test_a_signature_makes_no_new_input_but_a_selection_does(web):
    web.files |= {"/g?id=1": block("one").encode(), "/g?id=2": block("two").encode()}
    before = run(f"{web.url}/a.graph?Expires=1&Signature=x")
    assert run(f"{web.url}/a.graph?Expires=2&Signature=y").equals(before)
    run(f"{web.url}/g?id=1")
    assert run(f"{web.url}/g?id=2")["name"][20:].to_list() == ["one", "two"]


def test_inputs_that_only_a_token_tells_apart_are_refused(web):
    web.headers = {}
    web.files |= {"/g?token=1": block("one").encode(), "/g?token=2": block("two").encode()}
    with pytest.raises(flowray.FlowrayError, match="two different inputs"):
        run([f"{web.url}/g?token=1", f"{web.url}/g?token=2"])


def test_one_name_in_several_archives_is_several_inputs():
    for name in "ab":
        Path(f"{name}.zip").write_bytes(zipped(block(name)))
    with tarfile.open("c.tar.gz", "w:gz") as archive:
        archive.add(write("x.graph", block("c")), "x.graph")
    run(["zip://x.graph::a.zip", "tar://*.graph::c.tar.gz"])
    results = run(["zip://x.graph::b.zip", f"zip://x.graph::file://{Path.cwd()}/a.zip"])
    assert results["name"].to_list() == ["c", "a", "b"]
    assert "3 rows checked, 0 wrong" in cli("verify", "out").stdout


def test_one_path_on_two_hosts_is_two_inputs(web):
    with serving() as other:
        for server, name in ((web, "a"), (other, "b")):
            facts = {"FileStatus": {"type": "FILE", "length": len(block(name))}}
            server.files = {
                "/webhdfs/v1/x.graph?op=GETFILESTATUS": json.dumps(facts).encode(),
                "/webhdfs/v1/x.graph": block(name).encode(),
            }
            results = run(f"webhdfs://{server.host}/x.graph")
        assert sorted(results["name"]) == ["a", "b"]
        assert "2 rows checked, 0 wrong" in cli("verify", "out").stdout


def test_a_local_file_is_one_input_by_any_name():
    file = write("in/m x.graph", block("a"))
    Path("in/link.graph").symlink_to(file)
    before = run("in/link.graph").drop("file")
    os.link(file, "hard.graph")
    for spelling in ("in", f"file://{file}", file.as_uri(), "in/link.graph", "hard.graph"):
        results = run(spelling)
        assert results.drop("file").equals(before)
        assert results["file"].to_list() == [str(file)]


def test_a_link_that_leads_elsewhere_now_costs_no_row():
    Path("latest.graph").symlink_to(write("a.graph", block("a")))
    run("latest.graph")
    Path("latest.graph").unlink()
    Path("latest.graph").symlink_to(write("b.graph", block("b")))
    assert run("b.graph")["name"].to_list() == ["b", "a"]
    assert run("*.graph")["name"].to_list() == ["a", "b"]


def test_hidden_folders_on_s3_are_passed_over(s3):
    s3.pipe({f"bucket/.in/{name}": block("a").encode() for name in ("a.graph", ".old/a.graph")})
    assert run(["s3://bucket/.in", "s3://bucket/.in/**/*.graph"]).height == 1


@pytest.mark.parametrize("answers_head", [True, False])
@pytest.mark.parametrize("headers", [{}, {"ETag": '"1"'}])
def test_a_web_file_is_downloaded_once(web, headers, answers_head):
    web.headers, web.answers_head = headers, answers_head
    web.files["/a.csv"] = b"from,to,flow\ns,t,1\n"
    assert run(f"{web.url}/a.csv")["status"].to_list() == ["optimal"]
    assert web.requests.count("GET") == 1


def test_an_unchanged_web_file_is_not_downloaded_again(web):
    cli("solve", f"{web.url}/a.graph")
    before = run(f"{web.url}/a.graph")
    assert run(f"{web.url}/a.graph").equals(before)
    assert web.requests.count("GET") == 2
    web.files["/a.graph"] = GRAPHS.replace(b"easy", b"EASY")
    web.headers = {"Last-Modified": "Tue, 02 Jan 2024 00:00:00 GMT"}
    assert run(f"{web.url}/a.graph")["name"][0] == "EASY-0-0"


@pytest.mark.parametrize("fault", [503, "cut", "cut unannounced"])
def test_a_failed_download_is_retried_and_costs_no_row(web, fault):
    web.faults = [fault] * 2
    before = run(f"{web.url}/a.graph")
    assert before.height == 20
    web.headers, web.faults = {"ETag": '"new"'}, [fault] * 4
    web.files["/b.graph"] = block("b").encode()
    with pytest.raises(flowray.FlowrayError, match=r"a\.graph: cannot be read: .*(503|cut short)"):
        run([f"{web.url}/a.graph", f"{web.url}/b.graph"])
    assert flowray.load("out").head(20).equals(before)
    assert flowray.load("out")["name"][20] == "b"


def test_https_goes_through_the_proxy(web, monkeypatch):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("https_proxy", web.url)
    with pytest.raises(flowray.FlowrayError, match="through the proxy"):
        run(f"https://{web.host}/a.graph")
    assert f"CONNECT {web.host}" in web.requests


def test_a_glob_follows_the_links_of_an_index_page(web):
    web.files["/in/a.graph"] = GRAPHS
    web.files["/in/"] = web.files["/in"] = b'<a href="a.graph">a</a> <a href="b.txt">b</a>'
    assert run(f"{web.url}/in/*.graph").height == 20


def test_a_503_from_s3_is_no_damage_and_hides_no_graph(s3, proxy):
    s3.pipe("bucket/in/a", GRAPHS)
    proxy.fail("GET /bucket/in/a ")
    with pytest.raises(flowray.FlowrayError, match="s3://bucket/in/a: cannot be read"):
        run("s3://bucket/in")
    proxy.mend()
    proxy.fail("GET /bucket/in/a ", "cut", times=1)
    assert run("s3://bucket/in")["status"].to_list() == ["optimal"] * 20


class BadDisk(io.FileIO):
    """No test can break a real disk, so this one fails in the second half of the file."""

    faults = 0

    def read(self, size=-1):
        middle = os.fstat(self.fileno()).st_size // 2
        if self.tell() >= middle and BadDisk.faults:
            BadDisk.faults -= 1
            self.seek(7, io.SEEK_CUR)
            raise OSError(errno.EIO, os.strerror(errno.EIO))
        return super().read(min(size, 500))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_an_eio_in_mid_file_is_retried_and_never_stored(pack, monkeypatch):
    file, sound = Path("a.graph").resolve(), Path.open
    file.write_bytes(pack(GRAPHS))
    monkeypatch.setattr(
        Path, "open", lambda p, *a, **k: BadDisk(p) if p == file else sound(p, *a, **k)
    )
    BadDisk.faults = 2
    before = run(file)
    assert before["status"].to_list() == ["optimal"] * 20
    file.touch()
    BadDisk.faults = 100
    with pytest.raises(flowray.FlowrayError, match="Input/output error"):
        run(file)
    assert flowray.load("out").equals(before)
    BadDisk.faults = 0
    assert run(file).equals(before)


def test_a_second_stream_says_that_it_replaces_the_first():
    words = "run", "-", "-o", "out", "--quiet"
    assert not cli(*words, input=block("a")).stderr
    assert not cli(*words, input=block("a")).stderr
    assert "replaces the 1 row" in cli(*words, input=block("b")).stderr


def test_a_name_that_is_not_utf8_can_be_verified_and_drawn(capsys):
    write(os.fsdecode(b"in/caf\xe9.graph"), block("a"))
    run("in")
    flowray.run("in", "out")
    assert "is gone" not in capsys.readouterr().err
    assert "1 rows checked, 0 wrong" in cli("verify", "out").stdout
    assert "<svg" in cli("draw", "out").stdout
