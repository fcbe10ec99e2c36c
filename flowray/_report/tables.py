"""The figures of a report. Each is an aggregate or a short list, however many rows a run has."""

from itertools import groupby

import polars as pl

from flowray._formats.answers import Row

MOST_LISTED = 50
_SETTLED = pl.col("status").is_in(["optimal", "infeasible"])
OPEN = pl.col("status").is_in(["feasible", "unknown"]) & (
    pl.col("stopped_by").fill_null("time-limit") == "time-limit"
)
"""Whether more time could change a row."""
CUT_LIST = (pl.col("status") == "optimal") & pl.col("stopped_by").eq_missing("time-limit")
FAILED = (pl.col("status") == "error") | pl.col("failure").is_not_null()
_NEAR = 10_000  # rows that are read in one go
_SIZE_CLASSES = {5: "1-5", 10: "6-10", 15: "11-15", 20: "16-20"}
_INSTANCE = ("file", "index", "name")
_FILE_NAME = pl.col("file").str.extract(r"([^/]*)$")


def by_status(run: pl.LazyFrame) -> pl.DataFrame:
    counts = run.group_by("status").agg(graphs=pl.len(), seconds=pl.col("seconds").sum())
    percent = 100 * pl.col("graphs") / pl.col("graphs").sum()
    ordered = counts.sort("graphs", "status", descending=True)
    return ordered.select("status", "graphs", percent.alias("%"), "seconds").collect()


def by_proof(run: pl.LazyFrame) -> pl.DataFrame:
    meanings = {"exact": "integer arithmetic alone", "solver": "SCIP, in floating point"}
    counts = run.drop_nulls("proof").group_by("proof")
    return (
        counts.agg(_SETTLED.sum().alias("proved graphs"), (~_SETTLED).sum().alias("bounds only"))
        .with_columns(pl.col("proof").replace(meanings).alias("rests on"))
        .sort("proof")
        .collect()
    )


def by_stage(run: pl.LazyFrame, column: str) -> pl.DataFrame:
    counts = run.filter(_SETTLED).drop_nulls(column).group_by(column).agg(graphs=pl.len())
    return counts.sort("graphs", column, descending=True).collect()


def settled_over_time(run: pl.LazyFrame) -> pl.DataFrame:
    """The percentage settled within each time, at 20 times to a factor of ten."""
    step = (20 * pl.col("seconds").fill_null(0).clip(1e-5).log10()).ceil().alias("step")
    counts = run.group_by(step).agg(settled=_SETTLED.sum(), graphs=pl.len()).sort("step")
    return counts.select(
        seconds=10 ** (pl.col("step") / 20),
        percent=100 * pl.col("settled").cum_sum() / pl.col("graphs").sum(),
    ).collect()


def by_size(run: pl.LazyFrame) -> pl.DataFrame:
    size_class: pl.Expr = pl.lit("21+")
    for most, name in reversed(_SIZE_CLASSES.items()):
        size_class = pl.when(pl.col("size") <= most).then(pl.lit(name)).otherwise(size_class)
    answered = run.filter(pl.col("size") > 0, ~pl.col("problem").str.ends_with("-flows"))
    classes = answered.group_by(size_class.alias("class")).agg(
        pl.col("size").min(),
        pl.len().alias("graphs"),
        _SETTLED.sum().alias("proved"),
        pl.col("node_count").mean().alias("mean nodes"),
        pl.col("edge_count").mean().alias("mean edges"),
        pl.col("seconds").mean().alias("mean seconds"),
        pl.col("seconds").sum().alias("total seconds"),
        pl.when(pl.col("lower_bound").count() > 0)
        .then((pl.col("size") - pl.col("lower_bound")).sum())
        .alias("total gap"),
    )
    return _filled(_collected(classes.sort("size").drop("size").rename({"class": "size"})))


def fits(run: pl.LazyFrame) -> pl.DataFrame:
    """The errors of the fitted graphs, by status."""
    fitted = run.drop_nulls("error").group_by("fit", "status")
    sums = pl.col("size", "error", "error_bound").sum()
    noise = pl.col("price", "dispersion", "variation").median().name.prefix("median ")
    return _filled(
        _collected(fitted.agg(pl.len().alias("graphs"), sums, noise).sort("fit", "status"))
    )


def uniqueness(run: pl.LazyFrame) -> pl.DataFrame:
    """The graphs that were asked for alternatives, by whether their answer is the only one."""
    words = {True: "unique", False: "one of several"}
    answer = pl.col("unique").replace_strict(words, default="undecided").alias("answer")
    counts = (
        run.drop_nulls("certain")
        .group_by(answer)
        .agg(
            pl.len().alias("graphs"),
            pl.col("size").sum().alias("paths"),
            pl.col("certain").list.sum().sum().alias("certain paths"),
        )
    )
    percent = (100 * pl.col("graphs") / pl.col("graphs").sum()).alias("% of graphs")
    return counts.with_columns(percent).sort("answer", descending=True).collect()


def still_open(run: pl.LazyFrame) -> pl.DataFrame:
    rows = run.filter(OPEN)
    gaps = pl.col("size") - pl.col("lower_bound"), pl.col("error") - pl.col("error_bound")
    gap = pl.coalesce(gaps).alias("gap")
    listed = rows.select(*_INSTANCE, "status", "size", "lower_bound", gap, "seconds", "message")
    return _listed(listed.sort("gap", "file", "index", descending=[True, False, False]))


def slowest(run: pl.LazyFrame) -> pl.DataFrame:
    listed = run.select(*_INSTANCE, "status", "size", "found_by", "proved_by", "seconds")
    return _listed(listed.sort("seconds", descending=True, nulls_last=True), 10)


def bad_rows(run: pl.LazyFrame) -> pl.DataFrame:
    rows = run.filter(FAILED | (pl.col("status") == "invalid"))
    return _listed(rows.select(*_INSTANCE, "status", message=pl.coalesce("failure", "message")))


def _listed(rows: pl.LazyFrame, most: int = MOST_LISTED) -> pl.DataFrame:
    return _filled(_collected(rows.head(most)).with_columns(_FILE_NAME))


def _filled(table: pl.DataFrame) -> pl.DataFrame:
    """Without the columns that are empty."""
    return table.select(column for column in table if column.null_count() < len(column))


def compared(first: pl.LazyFrame, other: pl.LazyFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Counts, and the instances that differ. Graphs match by content, so files may have moved."""
    facts = ("digest", "status", "size", "lower_bound", "seconds")
    both = first.select(*_INSTANCE, *facts).join(
        other.select(facts).unique("digest"), on="digest", suffix=" (second)"
    )
    size, second = pl.col("size"), pl.col("size (second)")
    settled_second = pl.col("status (second)").is_in(["optimal", "infeasible"])
    counts = both.select(
        pl.len().alias("in both"),
        (size == second).sum().alias("same size"),
        (size < second).sum().alias("first smaller"),
        (size > second).sum().alias("second smaller"),
        (_SETTLED & ~settled_second).sum().alias("only first proved"),
        (~_SETTLED & settled_second).sum().alias("only second proved"),
        pl.col("seconds").sum().alias("seconds, first"),
        pl.col("seconds (second)").sum().alias("seconds, second"),
    )
    differing = both.filter(
        size.ne_missing(second) | (pl.col("status") != pl.col("status (second)"))
    )
    widest = differing.sort((size - second).abs(), "file", "index", descending=[True, False, False])
    return counts.collect(), _listed(widest.drop("digest"))


def first_rows(run: pl.LazyFrame, condition: pl.Expr, count: int) -> list[Row]:
    """Whole rows. Their long columns are read only where one of them lies."""
    places = run.with_row_index("place").filter(condition).select("place").head(count)
    wanted = places.collect(engine="streaming")["place"].to_list()
    rows: list[Row] = []
    for _, group in groupby(wanted, lambda place: place // _NEAR):
        near = list(group)
        span = run.slice(near[0], near[-1] - near[0] + 1).with_row_index("place", near[0])
        rows += span.filter(pl.col("place").is_in(near)).collect().to_dicts()
    return rows


def _collected(query: pl.LazyFrame) -> pl.DataFrame:
    return query.collect(engine="streaming")
