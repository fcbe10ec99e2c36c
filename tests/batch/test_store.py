"""The store under random edits and interruptions, and as another Parquet reader sees it."""

import random
from contextlib import suppress
from itertools import count
from pathlib import Path

import duckdb
import polars as pl
import pytest
from commands import block, easy_blocks, small_blocks, write

import flowray
from flowray._batch import worker
from flowray._batch.driver import Driver
from flowray._batch.store import folder, publishing

FILES = ["a.graph", "b.graph", "c.graph"]
UNBALANCED = [(0, 1, 2), (1, 2, 3)]


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    small_blocks(monkeypatch)
    monkeypatch.setattr(publishing, "_GROUP_ROWS", 6)
    monkeypatch.setattr(folder, "_sync", lambda path: None)  # it takes most of the time


@pytest.fixture
def solved(monkeypatch):
    """The text of each graph that a worker is given."""
    texts, answer = [], worker.answer_shard

    def noting(shard, *rest):
        for piece in shard.pieces:
            texts.extend(r.text for graphs in piece.wanted for r in piece.block.records(graphs))
        return answer(shard, *rest)

    monkeypatch.setattr(worker, "answer_shard", noting)
    return texts


def run(out="out", **settings):
    flowray.run(FILES, out, engine="inline", quiet=True, **settings)
    return pl.read_parquet(f"{out}/results.parquet")


def save(files):
    for name, graphs in files.items():
        if not Path(name).exists() or Path(name).read_text() != "".join(graphs):
            write(name, *graphs)


def edit(rng, files, new):
    graphs, other = (files[rng.choice(FILES)] for _ in range(2))
    at = rng.randrange(len(graphs))
    some = slice(at, at + min(rng.choice([1, 2, 15]), len(graphs) - 1))
    match rng.choice(["replace", "insert", "append", "delete", "move", "copy", "spoil", "swap"]):
        case "replace":
            graphs[at] = next(new)
        case "insert":
            graphs[at:at] = [next(new) for _ in range(rng.choice([1, 9]))]
        case "append":
            graphs.append(next(new))
        case "delete":
            del graphs[some]
        case "move":
            taken, graphs[some] = graphs[some], []
            to = rng.randint(0, len(other))
            other[to:to] = taken
        case "copy":
            other[:0] = graphs[some]
        case "spoil":
            graphs.insert(at, block(f"bad-{rng.random()}", UNBALANCED))
        case "swap":
            graphs[:], other[:] = other[:], graphs[:]


class Killed(BaseException):
    """Nothing in flowray catches it, so nothing more is saved."""


def stopped_run(steps):
    """As after Ctrl-C."""
    drive, calls = Driver.run, count()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Driver, "run", lambda self, _: drive(self, lambda: next(calls) >= steps))
        run()


def killed_run(steps):
    """No change to the folder's data gets through after the first `steps`."""
    changes = count()

    def mortal(change):
        def changing(self, *arguments):
            if not arguments[-1].startswith(folder.PRIVATE) and next(changes) >= steps:
                raise Killed
            change(self, *arguments)

        return changing

    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        for name in ("adopt", "remove"):
            patch.setattr(folder.LocalFolder, name, mortal(getattr(folder.LocalFolder, name)))
        run()


@pytest.mark.parametrize("seed", range(4))
def test_any_history_gives_a_fresh_runs_results_and_solves_only_what_is_new(seed, solved):
    rng, new = random.Random(seed), iter(easy_blocks(400, seed))
    files = {name: [next(new) for _ in range(size)] for name, size in zip(FILES, (40, 20, 1))}
    known = set()
    for _ in range(10):
        solved.clear()
        for interrupted in [*rng.choices([stopped_run, killed_run], k=rng.randrange(3)), None]:
            for _ in range(rng.randrange(3)):
                edit(rng, files, new)
            save(files)
            known &= {graph for graphs in files.values() for graph in graphs}
            if interrupted:
                interrupted(rng.randrange(16))
        results = run()
        assert not known.intersection(solved)
        assert results.drop("seconds").equals(run("fresh", fresh=True).drop("seconds"))
        assert results.height == sum(map(len, files.values()))
        assert flowray.load("out").equals(results)
        known = {each for graphs in files.values() for each in graphs if "# bad" not in each}


def test_an_insertion_costs_one_graph_and_leaves_the_other_blocks_parts_alone(solved):
    files = {name: easy_blocks(80, seed) for seed, name in enumerate(FILES)}
    save(files)
    run()
    before = set(Path("out/parts").iterdir())
    files["a.graph"].insert(3, block("new"))
    save(files)
    solved.clear()
    assert run()["index"].to_list() == [*range(81), *range(80), *range(80)]
    assert solved == [block("new")]
    assert len(before - set(Path("out/parts").iterdir())) <= 3 < len(before) / 10


def test_duckdb_reads_the_spliced_results_as_polars_does():
    files = {name: easy_blocks(30, seed) for seed, name in enumerate(FILES)}
    files["b.graph"] += [block("bad", UNBALANCED), block("größe")]
    save(files)
    run()
    files["a.graph"].insert(0, block("new"))  # later parts get another column `index`
    files["c.graph"] += files["a.graph"][5:]  # and these another `file`
    save(files)
    results = run()
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
        table = database.read_parquet("out/results.parquet")
        assert table.columns == results.columns
        assert table.fetchall() == results.rows()
        for index in range(31):  # a filter trusts the statistics of each row group
            found = table.filter(f'"index" = {index}').fetchall()
            assert found == [row for row in results.rows() if row[1] == index]
        groups = "select count(distinct row_group_id) from parquet_metadata('out/results.parquet')"
        assert database.sql(groups).fetchall()[0][0] > 10
