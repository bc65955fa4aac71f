"""The command line. Whatever is slow to import waits until a command needs it."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from sedar.commands.arguments import dashed, rejoined, undashed
from sedar.config import resources
from sedar.errors import SedarError, is_no_room, suggest
from sedar.runtime.interpreter import collect_seldom, on_a_long_stack
from sedar.runtime.stopping import at_any_signal, interrupted
from sedar.text import clean
from sedar.version import __version__

_SWEEP = ("-m", "--multirun")
_HELP = """\
sedar {version}: a stock assessment, from data to a council-ready PDF

Usage
  python -m sedar serve [FOLDER] [--port N] [--no-browser]  a local web page for all that follows
  python -m sedar stock=NAME [model=NAME] [KEY=VALUE ...]   fit, sample, diagnose and report
  python -m sedar check stock=NAME [KEY=VALUE ...]          what would be read and used, with no fit
  python -m sedar -m stock=NAME stock.M=0.12,0.15 ...       one run for each value, and a comparison
  python -m sedar init NAME --model ensemble                commented files to start your own stock
  python -m sedar convert FILE_OR_FOLDER --name NAME        another program's input, as such files
  python -m sedar advise RUN_DIR [KEY=VALUE ...]            advice under other rules, with no refit
  python -m sedar compare RUN_DIR RUN_DIR ... [--steps]     runs side by side; the bridge between two
  python -m sedar interim stock=NAME rule=NAME              a catch from an index; also from a RUN_DIR
  python -m sedar evaluate RUN_DIR                          those rules, tested in closed loop
  python -m sedar render RUN_DIR [report=html]              the report again, with no refit
  python -m sedar rerun RUN_DIR [KEY=VALUE ...]             repeat a run from its stored inputs

Stocks: {stocks}
Models: {models}
Rules: {rules}

Usual overrides
  stock.M=0.12            natural mortality: its fixed value, or the centre of its prior
  stock.last_year=2009    end the assessment earlier
  data.indices=FILE       other indices: index,year,value,cv, or one column for each
  data.catch=FILE         other catch: year,catch, with optional fleet and cv
  "data.drop=[NAME]"      leave series out
  priors.NAME=0.3         fix a parameter; or "priors.NAME={{distribution: normal, centre: 1, cv: 0.2}}"
  priors.steepness=0.8    likewise, in every model with a stock-recruit curve
  stock.projection.first_year=2027   the first year of catch advice (docs/advice.md)
  inference=mode          no sampling, so a provisional verdict (choices: {inference})
  diagnostics=none        only the checks that need no refit
  report=html             all but the PDF; report=none writes only numbers
  seed=1                  the same seed gives the same numbers
  out=DIR                 by default a new dated folder under reports/

./conf, ./data and ./templates come before the packaged files. docs/keys.md lists every key."""


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = rejoined(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A console may lack a letter of the stock's name.
    if not arguments or {"-h", "--help"} & set(arguments):
        groups = {"stocks": "stock", "models": "model", "inference": "inference", "rules": "rule"}
        choices = {name: clean(", ".join(resources.choices(group))) for name, group in groups.items()}
        print(_HELP.format(version=__version__, **choices))
        return 0
    if arguments == ["--version"]:
        print(f"sedar {__version__}")
        return 0
    collect_seldom()
    try:
        with at_any_signal():
            return on_a_long_stack(_dispatch, arguments)
    except SedarError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        fix = (
            "Make room on the disk"
            if is_no_room(error)
            else "Check that the path exists and that you may use it"
        )
        print(f"error: {error}. {fix}.", file=sys.stderr)
        return 2
    except KeyboardInterrupt as interrupt:
        print(interrupted(str(interrupt)), file=sys.stderr)
        return 130


def _dispatch(arguments: list[str]) -> int:
    if arguments[0] == "serve":
        return _serve(dashed(arguments[1:], ("port",)))
    from sedar.commands.run_terminal import RunTerminal

    if arguments[0] in ("init", "convert"):
        return _new_stock(arguments[0], dashed(arguments[1:], ("model", "name", "parameters")))
    if arguments[0] == "compare":
        return _compare(dashed(arguments[1:], ("out", "report")))
    is_sweep = bool(set(_SWEEP) & set(arguments))
    arguments = undashed([word for word in arguments if word not in _SWEEP])
    if arguments[:1] == ["check"]:
        return _check(arguments[1:])
    progress = RunTerminal()
    if is_sweep:
        from sedar.sweeps.run import sweep

        comparison = sweep(arguments, progress)
        from sedar.report.terminal import show_comparison

        show_comparison(comparison)
        return 1 if comparison.failed else 0
    command, *rest = arguments
    if command in ("advise", "evaluate", "render", "rerun") and not rest:
        raise SedarError(f"{command} needs a run folder, as in: python -m sedar {command} reports/NAME")
    if command in ("interim", "evaluate"):
        from sedar.procedures.terminal import run_and_show

        run_and_show(command, rest, progress)
        return 0
    if command == "render":
        if rest[1:] not in ([], ["report=pdf"], ["report=html"]):
            raise SedarError(
                "render takes a run folder and, at most, report=html. To change settings, use rerun."
            )
        from sedar.report.publishing import render

        result = render(rest[0], rest[1:] != ["report=html"], progress)
    elif command in ("advise", "rerun"):
        from sedar.assessment import advise, rerun

        result = (advise if command == "advise" else rerun)(rest[0], rest[1:], progress)
    elif "=" in command:
        from sedar.assessment import assess

        result = assess(overrides=arguments, progress=progress)
    else:
        commands = [
            "init",
            "check",
            "convert",
            "advise",
            "compare",
            "interim",
            "evaluate",
            "render",
            "rerun",
            "serve",
            "--help",
            "--version",
        ]
        raise SedarError(
            f"'{command}' is no command. To assess a stock, write stock=NAME. {suggest(command, commands)}"
        )
    progress.end_with(result)
    return 0


def _check(overrides: list[str]) -> int:
    from sedar.commands.check import check
    from sedar.commands.check_terminal import show_check

    stock = overrides.pop(0) if overrides and not {"=", "~"} & set(overrides[0]) else None
    show_check(found := check(stock, overrides=overrides))
    return 0 if found.ready else 1


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SedarError(f"{message}. Write: python -m sedar {self.usage}")


def _serve(arguments: list[str]) -> int:
    parser = _Parser(usage="serve [FOLDER] [--port N] [--no-browser]")
    parser.add_argument("folder", metavar="FOLDER", nargs="?")
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--no-browser", dest="browser", action="store_false")
    options = parser.parse_args(arguments)
    from sedar.page.server import serve

    serve(**vars(options))
    return 0


def _compare(arguments: list[str]) -> int:
    parser = _Parser(usage="compare RUN_DIR RUN_DIR ... [--steps] [out=DIR] [report=html]")
    parser.add_argument("folders", metavar="RUN_DIR", nargs="+")
    parser.add_argument("--steps", action="store_true")
    parser.add_argument("--out")
    parser.add_argument("--report", choices=["pdf", "html", "none"], default="pdf")
    options = parser.parse_intermixed_args(arguments)
    for word in (word for word in options.folders if "=" in word and not Path(word).exists()):
        parser.error(f"compare takes the runs as they are, and so not {word}")
    from rich.console import Console

    from sedar.comparing.run import compare
    from sedar.report.terminal import show_comparison
    from sedar.runtime.progress import Progress

    progress = Progress(Console(stderr=True))
    show_comparison(
        compare(options.folders, options.steps, options.out, progress, pdf=options.report == "pdf")
    )
    return 0


def _new_stock(command: str, arguments: list[str]) -> int:
    from sedar.commands import new_stock

    if command == "init":
        parser = _Parser(usage="init NAME [--model MODEL]")
        parser.add_argument("name", metavar="NAME")
        parser.add_argument("--model", default="catchfree")
    else:
        parser = _Parser(usage="convert FILE_OR_FOLDER --name NAME [--parameters FILE]")
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--name", required=True)
        parser.add_argument("--parameters")
    made = getattr(new_stock, command)(**vars(parser.parse_args(arguments)))
    if made.read_as:
        print(f"Read as {made.read_as}.\n")
    for heading, lines in (
        ("Wrote", made.files),
        ("Not carried over", made.left_behind),
        ("Assumed", made.assumed),
        ("You must still supply", made.needed),
    ):
        if lines:
            print(f"{heading}:", *(clean(f"  {line}") for line in lines), "", sep="\n")
    if command == "init":
        print("The values are examples and the tables are simulated. Put your own in their place.")
    print(f"{'Then run' if made.needed else 'Run'} it with: python -m sedar stock={made.stock}")
    return 0
