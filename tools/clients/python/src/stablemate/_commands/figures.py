"""Draw the results of `stablemate experiment`, or one study on a server."""

import argparse
import contextlib
import sys
from pathlib import Path

from stablemate._commands.common import add_access_flags, exit_code
from stablemate.client import Client
from stablemate.info import Progress


def _draw_sweep(flags: argparse.Namespace) -> None:
    from stablemate import figures

    runs = figures.read_runs(flags.file)
    flags.out.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.sweep_figures(runs):
        path = flags.out / f"{name}.{flags.format}"
        figure.savefig(path)
        print(path)


def _draw_study(flags: argparse.Namespace) -> None:
    from stablemate import figures

    history: list[Progress] = []
    with Client(
        flags.server,
        tls=flags.tls,
        ca_file=flags.tls_ca,
        token=Path(flags.token_file).read_text() if flags.token_file else None,
        allow_insecure=flags.allow_insecure,
        reconnect_timeout=60,
    ) as client:
        study = client.study(flags.id)
        if flags.watch:
            with contextlib.suppress(KeyboardInterrupt):
                for progress in study.watch():
                    history.append(progress)
        result = study.result(reasons=False, estimates=True)
    figures.study_figure(result, history, players=flags.player, name=flags.id).savefig(flags.out)


def main() -> int:
    parser = argparse.ArgumentParser("stablemate-figures", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)

    sweep = commands.add_parser("sweep", help="the paper's figures, from a file of runs")
    sweep.set_defaults(draw=_draw_sweep)
    sweep.add_argument("file", metavar="FILE", help="from `stablemate experiment`")
    sweep.add_argument("--out", metavar="DIR", type=Path, required=True)
    sweep.add_argument("--format", choices=("png", "svg", "pdf"), default="png")

    study = commands.add_parser("study", help="one study's estimates and open comparisons")
    study.set_defaults(draw=_draw_study)
    add = study.add_argument
    add("id", metavar="ID")
    add("--server", metavar="ADDR", required=True)
    add("--out", metavar="FILE", required=True, help="ending in .png, .svg or .pdf")
    add("--watch", action="store_true", help="first record progress, until the end or Ctrl-C")
    add("--player", metavar="NAME", action="append", help="may be repeated (default the first 12)")
    add_access_flags(study, "connection")
    flags = parser.parse_args()
    return exit_code(parser, lambda: flags.draw(flags))


if __name__ == "__main__":
    sys.exit(main())
