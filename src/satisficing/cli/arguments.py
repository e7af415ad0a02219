"""The command line's grammar."""

import argparse
import os
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="satisficing", description="Run the book's chapters with your own parameters or data."
    )
    parser.add_argument("--version", action="version", version=version("satisficing"))
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    listing = command("list", "show the chapters, their parameters and defaults")
    listing.add_argument("chapter", nargs="?", help="show only this chapter")
    run = command("run", "run one chapter and write a report")
    sweep = command("sweep", "run one chapter over a grid of parameters")
    compare = command("compare", "compare policies on your own table of measurements")

    pair: dict[str, Any] = {"nargs": "+", "action": "append", "default": []}
    for sub in run, sweep:
        sub.add_argument("chapter", help="a name from 'satisficing list'")
        sub.add_argument(
            "-p",
            "--parameter",
            metavar=("NAME", "VALUE"),
            help="set a parameter; wins over -f",
            **pair,
        )
        sub.add_argument(
            "-f",
            "--file",
            type=Path,
            action="append",
            default=[],
            help="parameters in YAML or JSON",
        )
    sweep.add_argument(
        "-g",
        "--grid",
        metavar=("NAME", "VALUES"),
        required=True,
        help="values to try, such as 0.01,0.05 or [1,2],[1,2,3]",
        **pair,
    )
    sweep.add_argument(
        "-j",
        "--jobs",
        type=int,
        default=min(os.cpu_count() or 1, 8),
        help="points run at once (default: the cores, up to 8)",
    )

    compare.add_argument("data", metavar="FILE", help="a CSV, TSV or xlsx file")
    compare.add_argument(
        "--threshold",
        required=True,
        metavar="X",
        help="the mean that satisfies; with --happiness, the share of rewards that must reach it",
    )
    for flag, metavar, purpose in [
        ("--arm", "COLUMN", "the column that names the arm"),
        ("--reward", "COLUMN", "the column of measurements"),
        ("--delta", "D", "the doubt that the sufficing policies accept"),
        ("--happiness", "M", "the level that each single reward should reach"),
        ("--min-count", "N", "leave out arms with fewer rewards"),
        ("--horizon", "N", "pulls in each run"),
        ("--runs", "N", "simulated runs"),
        ("--seed", "N", "the random seed"),
        ("--decimal", "MARK", "'.' or ',', where the numbers do not show it"),
        ("--encoding", "NAME", "the file's encoding, where it is not UTF or Windows-1252"),
        ("--sheet", "NAME", "the sheet of a workbook"),
    ]:
        compare.add_argument(flag, metavar=metavar, help=purpose)
    compare.add_argument("--lower-is-better", action="store_true", help="as for latency or cost")
    compare.add_argument("--wide", action="store_true", help="each column is an arm")
    compare.add_argument(
        "--ignore",
        action="append",
        metavar="COLUMN",
        help="a column of a wide table that is no arm",
    )

    for sub in run, sweep, compare:
        sub.add_argument(
            "-o",
            "--output",
            type=Path,
            metavar="FOLDER",
            help="where to write (default: a folder in out/)",
        )
        sub.add_argument("--overwrite", action="store_true", help="replace an earlier result")
    # argparse would take -1,0,1 or -1e3 for a flag; after a space it does not.
    return parser.parse_args([re.sub(r"^(?=-(\.?\d|inf))", " ", word) for word in words])
