"""OUT/alternatives: a row for each listed answer. It is made from the results, which hold them."""

import io
import re
from typing import TYPE_CHECKING

from flowray._batch.store.folder import Folder
from flowray._batch.store.journal import Journal

if TYPE_CHECKING:
    import polars as pl

ALTERNATIVES = "alternatives"
_NAME = re.compile(r"listed-\d{6}\.parquet")
_LISTS = ("weights", "paths", "edges")


def listed_names(folder: Folder) -> list[str]:
    return [f"{ALTERNATIVES}/{n}" for n in folder.names(ALTERNATIVES) if _NAME.fullmatch(n)]


def publish_alternatives(journal: Journal) -> list[str]:
    """The names of the files, which replace all earlier ones."""
    from flowray._batch.store.results import frames_in

    folder, names = journal.folder, list[str]()
    for results in frames_in(journal):
        if (listed := listed_in(results)).height:
            listed.write_parquet(content := io.BytesIO())
            names.append(f"{ALTERNATIVES}/listed-{len(names):06}.parquet")
            folder.write(names[-1], content.getvalue())
    for name in set(listed_names(folder)).difference(names):
        folder.remove(name)
    return names


def listed_in(results: "pl.DataFrame") -> "pl.DataFrame":
    """Rank 0 is a row's own answer."""
    import polars as pl

    rows = results.filter(pl.col("alternatives") > 0)
    own = rows.select("file", "index", pl.lit(0, pl.Int64).alias("rank"), *_LISTS)
    answers = pl.List(pl.Struct({name: results.schema[name] for name in _LISTS}))
    others = (
        rows.drop_nulls("other_answers")
        .select("file", "index", answer=pl.col("other_answers").str.json_decode(answers))
        .explode("answer")
        .with_columns(rank=pl.int_range(1, pl.len() + 1).over("file", "index"))
        .unnest("answer")
    )
    return pl.concat([own, others.select(own.columns)]).sort("file", "index", "rank")
