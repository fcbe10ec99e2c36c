"""Inputs and run folders on an S3 server of the test's own."""

import gzip
import json
import socket

from commands import block, cli, easy_blocks, hard_edges, start, wait_for

import flowray


def test_a_run_reads_and_writes_s3_and_resumes(s3):
    s3.pipe("bucket/in/a.graph.gz", gzip.compress("".join(easy_blocks(20)).encode()))
    cli("run", "s3://bucket/in", "-o", "s3://bucket/out")
    before = flowray.load("s3://bucket/out")
    s3.pipe("bucket/in/b.graph", block("new").encode())
    cli("run", "s3://bucket/in/*.graph*", "-o", "s3://bucket/out")
    after = flowray.load("s3://bucket/out")
    assert after.head(20).equals(before)
    assert after["file"][20] == "s3://bucket/in/b.graph"
    assert "21 rows checked, 0 wrong" in cli("verify", "s3://bucket/out").stdout
    assert "no such file" in cli("run", "s3://bucket/none", "-o", "out", status=1).stderr


def test_the_lease_blocks_only_while_its_run_lives(s3):
    s3.pipe("bucket/a.graph", block("hard", hard_edges()).encode())
    words = ("run", "s3://bucket/a.graph", "-o", "s3://bucket/out", "--engine", "inline")
    process = start(*words, "--time-limit", 600)
    try:
        wait_for(lambda: s3.exists("bucket/out/run.json"))
        assert "in use" in cli(*words, status=1).stderr
    finally:
        process.kill()
        process.communicate()
    cli(*words, "--time-limit", 0.1)
    expired = {"host": f"not-{socket.gethostname()}", "pid": 1, "time": 0}
    s3.pipe("bucket/out/.lock", json.dumps(expired).encode())
    cli(*words, "--time-limit", 0.1)
