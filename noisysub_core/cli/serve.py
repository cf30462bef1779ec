"""The `noisysub serve` command."""

import os
import socket
from pathlib import Path

import click

from ..server.addresses import EVERY_INTERFACE, PUBLIC_URL_VARIABLE, checked_public_url, is_local
from ..server.installation import DATABASE_VARIABLE
from .options import database_option


@click.command()
@database_option
@click.option("--share", is_flag=True, help="Let people on this network in, and print links that work there.")
@click.option(
    "--public-url",
    metavar="URL",
    envvar=PUBLIC_URL_VARIABLE,
    help="The address that people reach it by, behind a proxy or tunnel.",
)
@click.option("--host", help="The address to listen on. By default 127.0.0.1.")
@click.option("--port", type=click.IntRange(0, 65535), help="By default 8501, or the next free one.")
@click.option("--open", "open_browser", is_flag=True, help="Open the app in a browser.")
@click.option("--hide-key", is_flag=True, help="Do not print the key, for when the output goes to a log.")
def serve(
    database: Path,
    share: bool,
    public_url: str | None,
    host: str | None,
    port: int | None,
    open_browser: bool,
    hide_key: bool,
) -> None:
    """Start the app."""
    if share and host and is_local(host) and host not in EVERY_INTERFACE:
        raise click.ClickException(f"--share lets other computers in, and --host {host} keeps them out.")
    host = host or ("0.0.0.0" if share else "127.0.0.1")
    if public_url:
        os.environ[PUBLIC_URL_VARIABLE] = checked_public_url(public_url)
    from ..launch import assembly  # Streamlit is slow to import, and the other commands do not need it.

    try:
        socket.create_server(
            (host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise click.ClickException(
            f"Cannot listen on {host}{f' port {port}' if port else ''}: {cause}."
        ) from error
    os.environ[DATABASE_VARIABLE] = os.fspath(database)
    assembly.serve(host, port, open_browser, show_key=not hide_key)
