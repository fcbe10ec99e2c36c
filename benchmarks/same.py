"""Lists every row in which this build differs from the baseline, on good input and on damaged."""

import random
import re
import subprocess

import flowray
from benchmarks.baseline import baseline
from benchmarks.tools import FLOWRAY, data, scratch

COLUMNS = ["status", "size", "message", "digest"]
_LARGEST_FILE, _LARGEST_SAMPLE = 2_000_000, 5_000  # bytes
_MUTANTS_OF_A_SAMPLE = 100
_SECONDS = 0.5
_GRAPH_FILE = re.compile(r".*\.(graph|sgr|min|tntp)(\.gz)?")
_WORDS = b'0 1 -1 007 +3 2.5 1,5 1e3 1e400 nan inf x # #S " \xff \xc3\xa9 9007199254740993'.split()


def same():
    folder = data("samples").parent
    files = [file for file in sorted(folder.rglob("*")) if _GRAPH_FILE.fullmatch(file.name)]
    samples = [f for f in files if f.stat().st_size <= _LARGEST_SAMPLE and f.suffix != ".gz"]
    with scratch("same-input") as mutants:
        for sample in samples:
            for seed in range(_MUTANTS_OF_A_SAMPLE):
                mutant = mutated(sample.read_bytes(), random.Random(f"{sample.name} {seed}"))
                (mutants / f"{seed}-{sample.name}").write_bytes(mutant)
        differing = compare("mutants", mutants)
    for file in files:
        if file.stat().st_size <= _LARGEST_FILE:
            differing += compare(str(file.relative_to(folder)), file)
    print(f"rows that differ in all: {differing}")


def mutated(content, rng):
    """`content` after one to three slips of the hand or of a program."""
    lines = content.split(b"\n")
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(lines))
        line, words = lines[at], lines[at].split() or [b""]
        words[rng.randrange(len(words))] = rng.choice([*_WORDS, *rng.choice(lines).split()])
        lines[at] = rng.choice(
            [
                *[b" ".join(words)] * 4,
                b"",
                line[: rng.randint(0, len(line))],
                line + b"\n" + rng.choice(lines),
                line + b" " + rng.choice(_WORDS),
                line + b"\r",
                line.replace(b" ", rng.choice([b"\t", b"  ", b",", b";"])),
            ]
        )
    return b"\n".join(lines)


def compare(name, source):
    """The number of rows that differ. Those that differ by a time limit are only marked."""
    theirs, ours = (_rows(program, source) for program in (baseline(), FLOWRAY))
    differing = timed_out = 0
    for key in sorted(theirs.keys() | ours.keys()):
        before, now = theirs.get(key), ours.get(key)
        if before != now:
            by_time = bool(before and now) and _may_be_time(before, now)
            differing, timed_out = differing + (not by_time), timed_out + by_time
            print(f"{'time limit' if by_time else 'DIFFERS'}: {key}\n  was {before}\n  now {now}")
    print(f"{name}: {len(ours):,} rows, {differing} differ, {timed_out} more by time", flush=True)
    return differing


def _may_be_time(before, now):
    statuses = {before["status"], now["status"]}
    return (
        before["digest"] == now["digest"]
        and bool(statuses & {"feasible", "unknown"})
        and not statuses & {"invalid", "error"}
    )


def _rows(program, source):
    """Each row by its file and index. A run that leaves no results gives one row with its error."""
    with scratch("same") as out:
        flags = ["--fresh", "--engine=inline", f"--time-limit={_SECONDS}"]
        ended = subprocess.run([program, "run", source, "-o", out, *flags], capture_output=True)
        if not (out / "results.parquet").exists():
            return {("", 0): dict.fromkeys(COLUMNS, "error") | {"message": ended.stderr}}
        rows = flowray.load(out).select("file", "index", *COLUMNS).iter_rows(named=True)
        return {(row.pop("file"), row.pop("index")): row for row in rows}
