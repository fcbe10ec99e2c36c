"""OUT/flows: the listed flows of cost networks, in pieces named after their instance."""

import hashlib
import re

from arro3.core import RecordBatch

from flowray._batch.columns import located
from flowray._batch.store.folder import Folder
from flowray._batch.store.parquet import from_parquet, to_parquet
from flowray._batch.tasks import FlowPiece

FLOWS = "flows"
_NAME = re.compile(r"[0-9a-f]{24}-\d{12}\.parquet")


class FlowFiles:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._pieces: dict[str, list[str]] = {}
        for name in filter(_NAME.fullmatch, folder.names(FLOWS)):
            self._pieces.setdefault(name.partition("-")[0], []).append(name)

    def add(self, file: str, index: int, flows: FlowPiece) -> None:
        """A piece replaces all from its first rank on, so no flow is stored twice."""
        key = _key(file, index)
        name, pieces = f"{key}-{flows.first_rank:012}.parquet", self._pieces.setdefault(key, [])
        while pieces and pieces[-1] >= name:
            self._folder.remove(f"{FLOWS}/{pieces.pop()}")
        self._folder.write(f"{FLOWS}/{name}", flows.content)
        pieces.append(name)

    def copy(self, file: str, to: str, index: int) -> None:
        """File an instance's flows under another name of its input, too."""
        self.discard(to, index)
        for name in self.pieces(file, index):
            if content := self._folder.read(name):
                flows = from_parquet(content)
                columns = {column: flows[column] for column in flows.column_names}
                columns["file"] = located([(to, 0, flows.num_rows)])["file"]
                renamed = to_parquet(
                    [RecordBatch.from_arrays([*columns.values()], names=[*columns])]
                )
                self.add(to, index, FlowPiece(flows["rank"][0].as_py(), renamed))

    def discard(self, file: str, index: int) -> None:
        if self._pieces:
            self._remove(_key(file, index))

    def discard_all(self) -> None:
        for key in list(self._pieces):
            self._remove(key)

    def _remove(self, key: str) -> None:
        for name in self._pieces.pop(key, []):
            self._folder.remove(f"{FLOWS}/{name}")

    def pieces(self, file: str, index: int) -> list[str]:
        return [f"{FLOWS}/{name}" for name in self._pieces.get(_key(file, index), [])]


def _key(file: str, index: int) -> str:
    return hashlib.blake2b(f"{index} {file}".encode(), digest_size=12).hexdigest()
