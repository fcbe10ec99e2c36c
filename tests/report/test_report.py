import json
import os
import re
import shutil
import subprocess
from html import escape, unescape
from pathlib import Path

import polars as pl
import pytest
from commands import FLOWRAY, block, hard_edges, write

import flowray
from flowray._batch.rereading import rows_with_networks
from flowray._cli import samples
from flowray._cli.results import report
from flowray._report.counts import counts_of
from flowray._report.recovery import recovered

BAD = block("bad", [(0, 1, "x")])
NOISY = block("noisy", zip("ssabmmcd", "abmmcdtt", [98, 31, 104, 28, 95, 33, 101, 27]))
TRAP = [("s", "m", w) for w in (5, 5, 4, 4)] + [("m", "t", w) for w in (9, 6, 3)]


def page_of(out="out", truth=None):
    report([out], Path("page.html"), truth)
    return Path("page.html").read_text()


def texts(page, start, end):
    found = re.findall(f"{start}(.*?){end}", page, re.DOTALL)
    return [unescape(re.sub("<.*?>", "", text)) for text in found]


def verdict(page):
    return texts(page, '<p class="verdict">', "</p>")[0]


def commands(page):
    return texts(page, "<pre>", "</pre>")


def obey(command):
    path = f"{Path(FLOWRAY).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", command], cwd="/", env=os.environ | {"PATH": path}, capture_output=True
    )
    assert done.returncode in (0, 3), done.stderr
    return done.stdout.decode()


def test_the_next_command_closes_what_is_open():
    name = "it's $(a) <b>\t.graph"
    write(name, block("easy"), block("trap", TRAP))
    flowray.run(name, "o u t", method="bfs", ignore_subpaths=True, fresh=True)
    page = page_of("o u t")
    assert "open as only --method bfs was tried" in verdict(page)
    assert "trap: feasible" in page.partition('class="drawing"')[2]
    assert "--fresh" not in commands(page)[0]
    obey(*commands(page))
    page = page_of("o u t")
    assert verdict(page) == "All 2 graphs are proved optimal. Nothing is open or bad."
    assert "trap" in obey(*commands(page))


def test_open_and_bad_rows_get_their_causes_and_commands():
    hard, bad = write("a.graph", block("hard", hard_edges())), write("b.graph", block("ok"), BAD)
    flowray.run([hard, bad], "out", time_limit=0.1)
    page = page_of()
    assert re.fullmatch(
        r"1 of 3 graphs \(33.3%\) is proved optimal. 1 is open after a time limit of 0.1 s .*; "
        r"1 is invalid \(line 10: 'x' is not a number\).",
        verdict(page),
    )
    again = f"flowray run {hard} -o {Path.cwd()}/out --time-limit 1"
    assert commands(page) == [again, f"flowray inspect {bad}"]


def test_a_stopped_run_is_resumed_as_it_was_read():
    write("edges.csv", "from,to\na,b\n")
    write("nodes.csv", "node,count\na,5\nb,5\n")
    flowray.run("edges.csv", "out", nodes="nodes.csv", max_runtime=1e-9)
    page = page_of()
    assert verdict(page).startswith("The run stopped early")
    assert "1 optimal" in obey(*commands(page))


def test_a_command_holds_no_secret():
    write("a.graph", block("trap", TRAP))
    flowray.run("a.graph", "out", method="bfs")
    manifest = json.loads(Path("out/run.json").read_text())
    manifest["settings"]["address"] = "ray://127.0.0.1:1?token=hush"
    Path("out/run.json").write_text(json.dumps(manifest))
    page = page_of()
    assert commands(page)[0].endswith("--address ray://127.0.0.1:1")
    assert "hush" not in page


def test_a_settled_fit_is_final_and_a_lost_input_costs_only_its_chart(monkeypatch):
    file = write("a.graph", NOISY)
    flowray.run(file, "out", fit="poisson")
    assert flowray.load("out")["stopped_by"].to_list() == ["settled"]
    page = page_of()
    assert verdict(page).endswith("Nothing is open or bad.")
    assert "the 8 counts of 1 fitted graph." in page
    write("a.graph", NOISY.replace("98", "99"))
    assert re.search("Not shown: .* has changed", page_of())
    file.unlink()
    assert re.search("Not shown: .*no such file", page_of())
    monkeypatch.setattr(samples, "SECONDS", 0)
    assert "Not shown: it takes more than 0 s" in page_of()


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "loop.graph",
            block("g", [("s", "a", 50), ("a", "a", 100), ("a", "t", 50)]),
            [50, 50, 100],
        ),
        ("lone.gfa", "S\t1\tACGT\tDP:f:30\n", [30]),
        ("circle.gfa", "S\t1\tACGT\tDP:f:30\nL\t1\t+\t1\t+\t0M\n", [30]),
        ("hairpin.gfa", "S\t1\tAC\tDP:f:80\nL\t1\t+\t1\t-\t0M\n", [80]),
    ],
)
def test_perfect_counts_are_met_by_their_loads(name, text, expected):
    flowray.run(write(name, text), "out", fit="poisson")
    counts = sorted(counts_of(*next(rows_with_networks("out"))))
    assert [count.observed for count in counts] == expected
    assert [count.fitted for count in counts] == pytest.approx(expected, rel=1e-3)


def test_walks_are_one_route_if_they_pass_each_edge_equally_often():
    paths = [list("smambmt"), list("smamamt"), list("sxt")]
    run = pl.LazyFrame({"name": ["g"], "weights": [[2.0] * 3], "paths": [paths], "certain": None})
    found = recovered(run, [("g", [(2, tuple("smbmamt")), (2, tuple("smamt"))])])
    assert [found[name] for name in ("precision", "recall", "F1")] == [1 / 3, 1 / 2, 2 / 5]
    assert recovered(run, [("other", [])]) == {}


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
def test_no_page_overflows_sideways_in_a_browser():
    long = "w" * 120
    write(f"{long}.graph", block(long, TRAP), block(long, [(0, 1, long)]))
    write("noisy.graph", NOISY.replace("\n", "\n#T 100 s a t\n", 1))
    flowray.run(f"{long}.graph", long, method="bfs")
    flowray.run("noisy.graph", "fit", fit="poisson")
    report([long, "fit"], Path("page.html"), ["noisy.graph"])
    page = Path("page.html").read_text()
    assert 'class="drawing"' in page
    assert "observed count" in page
    # Frames, since a window cannot be as narrow as a phone. The last one must overflow.
    shown = [(page, 320), (page, 1400), (page + '<p style="width: 400px">.</p>', 320)]
    frames = "".join(f'<iframe width="{w}" srcdoc="{escape(p)}"></iframe>' for p, w in shown)
    measure = (
        "document.title = [...document.querySelectorAll('iframe')]"
        ".map(frame => frame.contentDocument.documentElement)"
        ".map(root => root.scrollWidth > root.clientWidth)"
    )
    file = write("frames.html", f'<meta charset="utf-8"><body onload="{measure}">{frames}')
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={Path.cwd()}/profile"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    done = subprocess.run(
        ["chromium", *flags, "--dump-dom", file.as_uri()], capture_output=True, timeout=120
    )
    assert b"<title>false,false,true</title>" in done.stdout[:500], done.stderr
