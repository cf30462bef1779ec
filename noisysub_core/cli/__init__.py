"""The `noisysub` command."""

from typing import Any

import click

from ..errors import NoisySubError
from .backup import backup
from .bench import bench
from .items import items
from .serve import serve
from .simulate import simulate


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except NoisySubError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, commands=[serve, items, simulate, bench, backup])
@click.version_option(package_name="noisysub")
def main() -> None:
    """Pick a short summary of a collection from people's noisy ratings."""
