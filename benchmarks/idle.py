"""Ray workers that solve nothing, so that the driver alone sets the pace."""

import pickle
from unittest.mock import patch

import numpy as np

from flowray._batch.executors import actors, relay
from flowray._batch.executors.cluster import actor_class
from flowray._batch.store.layout import Placement, Span
from flowray._batch.store.parquet import from_parquet
from flowray._batch.store.part import THIS_PART, part_of
from flowray._batch.tasks import Report


def idle_workers():
    """A context in which runs on Ray get such workers. Their class is chosen in the relay."""
    return patch.object(relay, "_PROGRAM", relay._PROGRAM.replace(relay.__name__, __name__))


def main():
    with patch.object(actors, "actor_class", _idle_class):
        relay.main()


def _idle_class():
    class Idle(actor_class()):
        """Solves its first shard, and answers every shard with as many copies of those rows."""

        def begin(self, order, number):
            shard, _ = pickle.loads(order)
            if not hasattr(self, "rows"):
                part = pickle.loads(super().begin(order, number)[0]).part
                self.rows, self.mark = from_parquet(part.content), part.note.marks[:1]
            placements, count = [], 0
            for piece in shard.pieces:
                span = Span(piece.start, piece.block.graphs, THIS_PART, count)
                placements.append(Placement(piece.file, [span], piece.known))
                count += span.length
            rows = self.rows.take(np.arange(count) % self.rows.num_rows)
            part = part_of([rows], self.mark * count, placements)
            return pickle.dumps(Report(part=part, last=True)), True

    return Idle
