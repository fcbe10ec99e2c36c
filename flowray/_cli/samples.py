"""A few graphs of a run, read again for a report within a few seconds."""

import multiprocessing
from dataclasses import replace
from itertools import groupby
from multiprocessing.connection import Connection
from operator import itemgetter
from typing import Any

from flowray._batch.rereading import rows_with_networks
from flowray._formats.answers import Row
from flowray._network.deadline import Deadline
from flowray._network.errors import FlowrayError
from flowray._network.flow import FlowNetwork
from flowray._report.run import Reread

SECONDS = 5.0


def reread(out: str, rows: list[Row]) -> Reread:
    """Another process reads them, as nothing else can stop a huge file or a silent server."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    reader = context.Process(target=_send_graphs, args=(out, rows, sender), daemon=True)
    reader.start()
    sender.close()
    graphs: list[tuple[Row, FlowNetwork]] = []
    fault = None
    try:
        receiver.recv()  # to start up is not to read
        deadline = Deadline(SECONDS)
        while deadline.left() > 0 and receiver.poll(deadline.left()):
            if (sent := receiver.recv()) is None:
                return Reread(graphs, fault)
            if isinstance(sent, str):
                fault = fault or sent
            else:
                graphs.append(sent)
        return Reread(graphs, fault or f"it takes more than {SECONDS:g} s to read the inputs")
    except EOFError:
        return Reread(graphs, fault or "the process that read the inputs has failed")
    finally:
        reader.kill()
        reader.join()
        receiver.close()


def _send_graphs(out: str, rows: list[Any], sender: Connection) -> None:
    """Sends that it has started, each row with its graph, the fault of any file, and None."""
    sender.send(True)
    for _, own in groupby(rows, itemgetter("file")):
        try:
            for row, network in rows_with_networks(out, own):
                if network:
                    sender.send((row, replace(network, annotation=None)))
        except (FlowrayError, OSError) as error:
            sender.send(str(error))
    sender.send(None)
