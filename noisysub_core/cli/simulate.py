"""The `noisysub simulate` command."""

import json
import warnings
from dataclasses import asdict
from typing import Any

import click

from ..algorithms.registry import THEMES
from ..errors import SettingsError
from ..items import load_items
from ..lab import simulation
from ..lab.forecasts.duration import LONG_SECONDS, estimated_seconds, in_words
from ..lab.instances import NOISES, OBJECTIVES, Instance, Material
from ..lab.recorded import load_recorded

_WORTH_SAYING_SECONDS = 60


class _Algorithm(click.Choice[str]):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if value == THEMES:
            self.fail(
                "themes asks for ticks, not ratings. To simulate it, run noisysub bench FILE --case "
                "themes-5-people on a file with the columns response, text and tags.",
                param,
                ctx,
            )
        return super().convert(value, param, ctx)


def _warn_if_long(instance: Instance, job: simulation.Job, agreed: bool) -> None:
    with warnings.catch_warnings(record=True) as cautions:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        seconds = estimated_seconds(instance, job)
    for caution in cautions:
        click.echo(f"Warning: {caution.message}", err=True)
    if seconds > LONG_SECONDS and not agreed:
        raise SettingsError(
            f"This would take {in_words(seconds)}; raise --epsilon, or add --yes to run it anyway."
        )
    if seconds > _WORTH_SAYING_SECONDS:
        click.echo(f"This will take {in_words(seconds)}.", err=True)


@click.command()
@click.argument("items")
@click.option("--algorithm", required=True, type=_Algorithm(simulation.SIMULATED))
@click.option("--k", type=int, help="The size of the summary.")
@click.option(
    "--epsilon", type=float, help="The margin: of the scale for a rater, else in the objective's units."
)
@click.option("--delta", type=float, help="The chance that the guarantee fails.")
@click.option("--alpha", type=float, help="The fraction by which a choice may fall short of the best.")
@click.option("--cost", type=float, help="The cost of keeping an item, for the double greedy algorithms.")
@click.option("--budget", type=int, help="The most samples to take.")
@click.option("--group-by", metavar="COLUMN", help="For cctg: the column that puts the items in groups.")
@click.option("--per-group", type=int, help="For cctg: the most items from one group.")
@click.option(
    "--objective", type=click.Choice(list(OBJECTIVES)), help="By default, the first that ITEMS allows."
)
@click.option(
    "--noise", type=click.Choice(list(NOISES)), help="By default a rater, or for influence, cascades."
)
@click.option("--sigma", type=float, help="The standard deviation of Gaussian noise; by default 1.")
@click.option(
    "--decimal", type=click.Choice([".", ","]), help="The decimal mark, where a number like 1.234 is unclear."
)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--yes", is_flag=True, help="Run even if it will take long.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def simulate(
    items: str,
    objective: str | None,
    noise: str | None,
    sigma: float | None,
    decimal: str | None,
    yes: bool,
    as_json: bool,
    **given: Any,
) -> None:
    """Run an algorithm on a collection or graph, with simulated noise."""
    from tqdm import tqdm

    collection = None if noise == "replay" or objective == "mean-rating" else load_items(items)
    material = (
        Material.of_recorded(load_recorded(items)) if collection is None else Material.of(collection, decimal)
    )
    instance, job = Instance.checked(material, objective, noise, sigma), simulation.Job(**given)
    _warn_if_long(instance, job, yes)
    for warning in collection.warnings if collection else ():
        click.echo(f"Warning: {warning}", err=True)
    with (
        warnings.catch_warnings(action="ignore", category=UserWarning),
        tqdm(total=100, delay=2, leave=False, disable=None, bar_format="{l_bar}{bar}| {elapsed}") as bar,
    ):

        def advance(share: float) -> None:
            bar.update(int(100 * share) - bar.n)

        outcome = simulation.simulate(instance, job, None if bar.disable else advance)
    if as_json:
        setting = {
            "algorithm": job.algorithm,
            "objective": instance.objective_name,
            "noise": instance.noise_name,
            "columns": instance.columns_used,
        }
        click.echo(json.dumps(asdict(outcome) | setting))
        return
    click.echo(f"Selected: {', '.join(outcome.selected) or 'nothing'}")
    title = instance.objective_title
    click.echo(f"Value: {outcome.value:.6g} ({title[0].lower()}{title[1:]})")
    click.echo(f"Samples: {outcome.ratings:,}, on {outcome.gains_evaluated:,} gains")
    if outcome.certified_epsilon is not None:
        click.echo(f"Certified ε: {outcome.certified_epsilon:.3g}")
