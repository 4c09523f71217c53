"""The `minerel` command: the dashboard, or one of `commands`."""

import ast
import io
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from reliability_core import __version__
from reliability_core.cli.launch import launch, load
from reliability_core.cli.team import Team
from reliability_core.errors import InputError

_NO_RUNTIME = (
    "Windows could not load one of MineRel's libraries. The usual cause is that the Microsoft Visual C++ "
    "Redistributable (x64) is missing. Install vc_redist.x64.exe from Microsoft, or ask your IT department to, and "
    "start MineRel again."
)


class _CommandsOnDemand(TyperGroup):
    """The commands import the whole analysis, which neither the help nor the dashboard should wait for."""

    def _load(self) -> None:
        self.commands = self.commands or typer.main.get_group(load("reliability_core.cli.commands").app).commands

    def list_commands(self, ctx: Any) -> list[str]:
        self._load()
        return super().list_commands(ctx)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        self._load()
        return super().get_command(ctx, cmd_name)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        """The names and docstrings are read from the source, which is not run."""
        source = ast.parse(Path(__file__).with_name("commands.py").read_bytes())
        outlines = [
            TyperCommand(node.name, help=ast.get_docstring(node))
            for node in source.body
            if isinstance(node, ast.FunctionDef) and "app.command()" in map(ast.unparse, node.decorator_list)
        ]
        TyperGroup(commands=outlines).format_commands(ctx, formatter)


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
        bool, typer.Option("--shared", help="A server for others: it keeps no studies but those of users who sign in.")
    ] = False,
    user_header: Annotated[
        str | None, typer.Option(metavar="NAME", help="The header in which the proxy names the signed-in user.")
    ] = None,
    sign_in: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Users sign in with the OIDC provider in this file.")
    ] = None,
    watch_root: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Signed-in users may watch folders under this one.")
    ] = None,
    memory: Annotated[
        float | None, typer.Option(metavar="GB", help="For the results of all users together. By default 2.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """MineRel: from a CMMS export to the PM policy that costs least. With no command, it opens the dashboard."""
    if version:
        typer.echo(f"minerel {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        launch(port, address, browser, Team(shared, user_header, sign_in, watch_root, memory))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="minerel")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
    except (ImportError, OSError) as error:
        # The first is Python's wording for an extension, and the second is llvmlite's for its own library.
        if sys.platform != "win32" or not any(sign in str(error) for sign in ("DLL load failed", "llvmlite.dll")):
            raise
        typer.echo(f"Error: {_NO_RUNTIME}\nWindows said: {error}", err=True)
        sys.exit(1)
