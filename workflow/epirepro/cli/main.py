"""The command line's arguments. Nothing heavy is imported here, so that --help is instant."""

import argparse


def _model_command(commands, name: str, summary: str, details: str) -> argparse.ArgumentParser:  # type: ignore[no-untyped-def]
    command: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=details)
    command.add_argument("model", metavar="MODEL", help="a model file, in YAML")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a parameter or an initial value; repeatable",
    )
    return command


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="epirepro")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    sweep = _model_command(commands, "sweep", "final states over ranges of inputs", "")
    sweep.add_argument("--vary", action="extend", nargs="+", required=True, metavar="NAME=LOW:HIGH")
    sweep.add_argument("--samples", required=True, metavar="N")
    sweep.add_argument("--until", required=True, metavar="T")
    sweep.add_argument("--seed", default="0", metavar="N")
    sweep.add_argument("--cores", metavar="N")
    sweep.add_argument("--engine", choices=("auto", "heyoka", "scipy"), default="auto")
    return top


def main(arguments: list[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    from epirepro.cli import models
    from epirepro.cli.guard import guarded

    return guarded(lambda: getattr(models, options.command)(options))
