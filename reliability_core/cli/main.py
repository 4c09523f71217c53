"""The `minerel` command: the dashboard, or one of `commands`."""

import io
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from reliability_core import __version__
from reliability_core.cli.launch import launch
from reliability_core.errors import InputError


class _CommandsOnDemand(TyperGroup):
    """The commands import the whole analysis, which the dashboard's server should not wait for."""

    def _load(self) -> None:
        from reliability_core.cli import commands

        self.commands = self.commands or typer.main.get_group(commands.app).commands

    def list_commands(self, ctx: Any) -> list[str]:
        self._load()
        return super().list_commands(ctx)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        self._load()
        return super().get_command(ctx, cmd_name)


app = typer.Typer(
    cls=_CommandsOnDemand,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    port: Annotated[int | None, typer.Option(min=1, max=65535, metavar="N", help="The dashboard's port.")] = None,
    address: Annotated[
        str, typer.Option(metavar="HOST", help="Where it listens. Any other address serves it to others.")
    ] = "127.0.0.1",
    shared: Annotated[
        bool, typer.Option("--shared", help="Keep no studies on this machine, as for a server behind a proxy.")
    ] = False,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """MineRel: from a CMMS export to the PM policy that costs least. With no command, it opens the dashboard."""
    if version:
        typer.echo(f"minerel {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        launch(port, address, shared, browser)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="minerel")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
