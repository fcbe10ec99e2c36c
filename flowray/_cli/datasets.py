"""`flowray datasets`."""

from pathlib import Path
from typing import Annotated

import typer

from flowray._cli import fetching
from flowray._cli.console import say
from flowray._datasets import catalogue
from flowray._datasets.generate import Kind, Recipe, write
from flowray._network.errors import SettingError

app = typer.Typer(no_args_is_help=True, help="Public datasets, and generated ones.")
Cache = Annotated[
    Path | None, typer.Option(envvar="FLOWRAY_CACHE", help="Default: ~/.cache/flowray.")
]


@app.command("list")
def list_datasets(cache: Cache = None) -> None:
    """Show the public datasets, and who made them."""
    for dataset in catalogue.catalogue().values():
        print(f"{dataset.name}: {dataset.about}\n  credit: {dataset.credit}")
        print(f"  sha256: {dataset.sha256}")
        if dataset.matches(dataset.cached(cache)):
            print(f"  cached: {dataset.cached(cache)}")


@app.command()
def fetch(
    name: Annotated[str, typer.Argument(help="As in `flowray datasets list`.")],
    cache: Cache = None,
    mirror: Annotated[
        str | None, typer.Option(metavar="URL", help="Another server with the same files.")
    ] = None,
) -> None:
    """Download a dataset, check it, and print its path."""
    known = catalogue.catalogue()
    if name not in known:
        raise SettingError(f"there is no dataset {name!r}; choose from {', '.join(known)}")
    print(fetching.fetch(known[name], cache, mirror))
    say(f"credit: {known[name].credit}")


@app.command()
def generate(
    kind: Annotated[Kind, typer.Argument(help="What the graphs resemble.")],
    file: Annotated[Path, typer.Option("-o", "--output", help="The .graph file to write.")],
    count: Annotated[int, typer.Option(min=1, help="Graphs.")] = 100,
    nodes: Annotated[int, typer.Option(min=5, help="Nodes in each.")] = 24,
    paths: Annotated[int, typer.Option(min=1, help="Planted paths in each.")] = 8,
    edges: Annotated[
        int | None, typer.Option(min=0, help="For splice and cyclic. Default: twice the nodes.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same graphs.")] = 0,
) -> None:
    """Write random graphs, and their planted answers beside them."""
    if file.suffix in (".truth", ".gz", ".bz2", ".xz", ".zst"):
        raise SettingError(f"the graphs are plain text; name the file .graph, not {file.suffix}")
    truth = write(
        Recipe(kind, nodes, paths, 2 * nodes if edges is None else edges), seed, count, file
    )
    print(f"{file}\n{truth}")
