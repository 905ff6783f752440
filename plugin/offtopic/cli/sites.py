"""`offtopic sites`: rank, explain and export distrusted sites."""

import csv
import functools
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

import click
import numpy as np

from offtopic.cli.problems import Problems, warn
from offtopic.errors import OfftopicError
from offtopic.formats import ReadOptions, read_threads
from offtopic.sites import rings
from offtopic.sites.distrust import LEAST_DISTRUST, most_distrusted, propagate
from offtopic.sites.evidence import SiteEvidence
from offtopic.sites.explain import Explanation, Ring, explain
from offtopic.sites.export import EXPORTS, LEAST_EXPORTED
from offtopic.sites.gather import add_thread
from offtopic.sites.lists import ListReader, node_name
from offtopic.sites.methods import DEFAULT_METHOD, METHODS, rank
from offtopic.sites.methods.interface import Accumulation, Options, Passing, Splitting
from offtopic.sites.seeded_graph import SeededGraph, link_graph
from offtopic.text.display import printable, spreadsheet_cell

_SHOWN = 20
_FRACTION = click.FloatRange(0.01, 0.99)
_PASSING = (click.Choice(get_args(Splitting)), click.Choice(get_args(Accumulation)), _FRACTION)


def _files(name: str, description: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    kind = click.Path(readable=False, path_type=Path)
    return click.option(name, metavar="FILE", type=kind, multiple=True, help=description)


def _format(*choices: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    kind = click.Choice(choices, case_sensitive=False)
    return click.option("--format", "output", type=kind, default=choices[0], show_default=True)


def graph_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options that load a graph, as its keyword argument `evidence`."""

    @_files("--edges", "Lines of source, target and, optionally, weight and anchor text.")
    @_files("--vertices", "Common Crawl's vertices, whose ids the --edges then hold.")
    @_files("--seeds", "Lines of site and bad or good.")
    @_files("--block", "Bad sites, one a line.")
    @_files("--allow", "Good sites, one a line.")
    @_files("--threads", "Comments: labels become seeds, and supplied pages edges.")
    @click.option("--fold", is_flag=True, help="Merge listed hosts into sites, as --threads does.")
    @click.option("--encoding", metavar="NAME", help="The code page of files that are not Unicode.")
    @functools.wraps(command)
    def with_evidence(
        *,
        edges: tuple[Path, ...],
        vertices: tuple[Path, ...],
        seeds: tuple[Path, ...],
        block: tuple[Path, ...],
        allow: tuple[Path, ...],
        threads: tuple[Path, ...],
        fold: bool,
        encoding: str | None,
        **others: Any,
    ) -> None:
        if not edges and not threads:
            raise click.UsageError("Name a graph with --edges or --threads.")
        try:
            b"text".decode(encoding or "utf-8", "replace")
        except (LookupError, UnicodeError):
            raise click.UsageError(f"{encoding} is not a known encoding.") from None
        evidence, options = SiteEvidence(), ReadOptions(encoding=encoding)
        with Problems() as problems:
            lists = ListReader(evidence, fold or bool(threads), problems, warn, encoding)
            for path in seeds:
                lists.read_seeds(path)
            for path in block:
                lists.read_seeds(path, "bad")
            for path in allow:
                lists.read_seeds(path, "good")
            if edges:
                lists.read_edges(edges, vertices)
            for thread in read_threads(threads, problems, options=options, on_warning=warn):
                add_thread(evidence, thread)
            _check_graph(evidence)
            command(evidence=evidence, **others)

    return with_evidence


def _check_graph(evidence: SiteEvidence) -> None:
    sites = {site for _, _, sites in evidence.comments for site in sites}
    sites.update(link_graph(evidence).sites)
    if not sites:
        raise OfftopicError("the graph is empty: the input holds no links")
    if outside := [site for site in evidence.listed if site not in sites]:
        warn(
            f"{len(outside)} of {len(evidence.listed)} seeds are not in the graph, "
            f"and so affect no other site: {_first_few(outside, 5)}"
        )


def _first_few(names: list[str], limit: int = _SHOWN) -> str:
    more = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more


def _thresholds(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, int]:
    thresholds = {}
    for pair in pairs:
        ending, _equals, count = pair.partition("=")
        if not count.isdecimal() or not 0 < int(count[:9]) < 10**8:
            raise click.BadParameter(f"expected ENDING=N, such as org=3, got {pair}")
        thresholds[ending.lower().lstrip(".")] = int(count)
    return thresholds


def _passing(_: click.Context, option: click.Parameter, way: tuple[Any, ...] | None) -> Any:
    return Passing(*way) if way else getattr(Options, str(option.name))


@click.group("sites")
def command() -> None:
    """Rank, explain and export distrusted sites."""


@command.command("rank", context_settings={"show_default": True})
@graph_options
@click.option("--method", type=click.Choice(list(METHODS), False), default=DEFAULT_METHOD)
@_format("table", "jsonl", "csv")
@click.option("--top", type=click.IntRange(1), metavar="N", help="Only the N worst sites.")
@click.option("--damping", type=_FRACTION, default=Options.damping, help="The papers' methods.")
@click.option(
    "--max-seeds",
    type=click.IntRange(1),
    metavar="N",
    help="trustrank, anti-trustrank: only the N best seeds, by (inverse) PageRank.",
)
@click.option(
    "--threshold",
    "thresholds",
    metavar="ENDING=N",
    multiple=True,
    callback=_thresholds,
    help="seed-expansion: good sources that a site needs; * is any other ending.",
)
@click.option(
    "--trust",
    type=_PASSING,
    metavar="SPLIT ACCUMULATE DECAY",
    callback=_passing,
    help="wu: equal, constant or logarithm; sum, max-share or max-parent; a fraction.",
)
@click.option(
    "--distrust",
    type=_PASSING,
    metavar="SPLIT ACCUMULATE DECAY",
    callback=_passing,
    help="wu: the same for distrust.",
)
@click.option(
    "--trust-weight", type=click.FloatRange(0, 1), default=Options.trust_weight, help="wu: η."
)
@click.option("--spam-decay", type=_FRACTION, default=Options.spam_decay, help="dalal: β.")
@click.option(
    "--censure-discount",
    type=click.FloatRange(0, 1),
    default=Options.censure_discount,
    help="dalal: δ.",
)
@click.option(
    "--min-supporters", type=click.IntRange(1), default=Options.min_supporters, help="spamrank: n₀."
)
def rank_sites(
    evidence: SiteEvidence, method: str, output: str, top: int | None, **options: Any
) -> None:
    """Give every site's distrust, worst first."""
    for name, value in options.items():
        if isinstance(value, float) and np.isnan(value):  # click's ranges let it through
            raise click.BadParameter("not a number", param_hint=f"--{name.replace('_', '-')}")
    seeded = SeededGraph.from_evidence(evidence)
    ranking = rank(seeded, method, Options(**options))
    columns = {"distrust": ranking.distrust + 0.0, **ranking.details}  # the sum turns -0 into 0
    order = np.argsort(-ranking.distrust, kind="stable")[:top]
    sites = (seeded.graph.sites[number] for number in order)
    rows = zip(sites, *(column[order].tolist() for column in columns.values()), strict=True)
    names = ["site", *columns]
    if output == "jsonl":
        sys.stdout.writelines(json.dumps(dict(zip(names, row, strict=True))) + "\n" for row in rows)
    elif output == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(names)
        writer.writerows([spreadsheet_cell(site), *values] for site, *values in rows)
    else:
        click.echo("".join(f"{name:<14}" for name in columns) + "site")
        for site, *values in rows:
            sys.stdout.write("".join(f"{v:<14.4g}" for v in values) + printable(site) + "\n")


@command.command("explain", context_settings={"show_default": True})
@click.argument("site")
@graph_options
@_format("text", "json")
@click.option("--depth", type=click.IntRange(1, 100), default=rings.DEPTH, help="Links to go back.")
@click.option(
    "--back-links", type=click.IntRange(1), default=rings.BACK_LINKS, help="At most, for each site."
)
def explain_site(
    evidence: SiteEvidence, site: str, output: str, depth: int, back_links: int
) -> None:
    """Show SITE's path to a seed, its ring of supporters and any link bomb."""
    for name in dict.fromkeys([node_name(site), node_name(site, fold=True)]):
        explanation = explain(evidence, name, depth=depth, back_links=back_links)
        if explanation.known:
            break
    else:
        raise OfftopicError(f"{name} is not in the graph")
    if output == "json":
        click.echo(json.dumps(asdict(explanation)))
    else:
        for line in _describe(explanation):
            click.echo(printable(line))


def _describe(found: Explanation) -> Iterator[str]:
    if found.distrust:
        yield f"Distrust {found.distrust.value:.2f}: {found.distrust.reason}."
    elif found.protected:
        yield f"Distrust 0: {found.site} is well known, allowed, approved or one of the blogs."
    else:
        yield f"Distrust under {LEAST_DISTRUST}: {found.site} is not close to any bad seed."
    yield f"Sites in its backward neighbourhood: {len(found.neighbourhood)}."
    yield from _describe_ring(found.ring) if found.ring else ["No support ring."]
    for bomb in found.bombs:
        yield (
            f'Link bomb: {len(bomb.sources)} unconnected sites link it as "{bomb.anchor}", '
            f"which multiplies its PageRank by {bomb.pagerank_gain:.1f}."
        )
        yield f"  {_first_few(bomb.sources)}"


def _describe_ring(ring: Ring) -> Iterator[str]:
    yield (
        f"Support ring: {len(ring.members)} sites and {len(ring.links)} links, "
        f"which multiply the ring's PageRank by {ring.pagerank_gain:.1f}."
    )
    if ring.similarity is not None:
        outside = ring.periphery_similarity
        against = "" if outside is None else f", against {outside:.2f} outside the ring"
        yield f"Similarity of its pages: {ring.similarity:.2f}{against}."
    yield "  depth  distrust  similarity  site"
    for member in ring.members[:_SHOWN]:
        alike = "" if member.similarity is None else f"{member.similarity:.2f}"
        yield f"  {member.depth:<7}{member.distrust:<10.2f}{alike:<12}{member.site}"
    if len(ring.members) > _SHOWN:
        yield f"  and {len(ring.members) - _SHOWN} more, which --format json lists"


@command.command("export")
@graph_options
@_format(*EXPORTS)
@click.option(
    "--min-distrust",
    type=click.FloatRange(LEAST_DISTRUST, 1),
    default=LEAST_EXPORTED,
    show_default=True,
    help="Leave out sites below this.",
)
def export_sites(evidence: SiteEvidence, output: str, min_distrust: float) -> None:
    """Write the distrusted sites as a block list or a disavow file, worst first."""
    distrusts = propagate(evidence)
    chosen = most_distrusted(distrusts, min_distrust)
    if not chosen:
        warn(f"no site reaches {min_distrust}" if distrusts else "there is no bad seed to export")
    sys.stdout.writelines(f"{line}\n" for line in EXPORTS[output](chosen))
