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
    answers = pl.List(pl.Struct({name: results.schema[name] for name in _LISTS}))
    others = pl.col("other_answers").fill_null("[]").str.json_decode(answers)
    listed = rows.select("file", "index", answer=pl.concat_list(pl.struct(_LISTS), others))
    ranks = pl.int_ranges(pl.col("answer").list.len()).alias("rank")
    return (
        listed.select("file", "index", ranks, "answer").explode("rank", "answer").unnest("answer")
    )
