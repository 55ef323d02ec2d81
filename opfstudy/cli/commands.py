"""The commands. Each imports what it needs when it runs, so that help is instant."""

import sys
from pathlib import Path
from typing import Any

import click

from opfstudy.cli.startup import prepare_process
from opfstudy.errors import InputError
from opfstudy.version import __version__

SOLVED, UNSOLVED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_studies = click.argument("studies", metavar="STUDY...", nargs=-1, required=True, type=click.Path(path_type=Path))
_out = click.option(
    "--out",
    metavar="DIR",
    type=click.Path(path_type=Path),
    default="results",
    show_default=True,
    help="Where the result folders go.",
)
_quiet = click.option("--quiet", "-q", is_flag=True, help="Print only what went wrong.")


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for line in str(error).splitlines():
                click.echo(f"Error: {line}", err=True)
            sys.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted. Results that were already written are whole.", err=True)
            sys.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="opfstudy")
def main() -> None:
    """Run optimal power flow studies. Start with `opfstudy init`.

    Exit status: 0 when all is solved and every expectation holds; 1 when a run is infeasible or failed, or an
    expectation is missed; 2 for bad input.
    """
    prepare_process()


@main.command()
@_studies
@_out
@_quiet
@click.option("--no-figures", is_flag=True, help="Draw no figures, which saves about a second a study.")
def run(studies: tuple[Path, ...], out: Path, quiet: bool, no_figures: bool) -> None:
    """Solve studies, and write their results to DIR/<file's stem>/."""
    from opfstudy.batch.runner import load_studies, run_study
    from opfstudy.cli.display import Display
    from opfstudy.report.folder import require_writable

    display = Display(quiet)
    with display.working("reading"):
        loaded = load_studies(studies)
    for study in loaded:
        require_writable(out / study.name, study.path)
    status = SOLVED
    for study in loaded:
        display.announce(study)
        with display.working(study.name):
            result = run_study(study, out, figures=not no_figures)
        display.show(study, result)
        if result.interrupted:
            raise KeyboardInterrupt
        status = status if result.ok else UNSOLVED
    sys.exit(status)


@main.command()
@_studies
def check(studies: tuple[Path, ...]) -> None:
    """Validate studies, and say what would run."""
    from opfstudy.batch.runner import load_studies
    from opfstudy.cli.display import Display

    for study in load_studies(studies):
        Display().describe(study)


@main.command()
def cases() -> None:
    """List the built-in cases."""
    from opfstudy.cli.display import Display
    from opfstudy.study.case import read_case
    from opfstudy.study.sources import built_in_cases

    Display().list_cases({name: read_case(path).title or "" for name, path in built_in_cases().items()})


@main.command()
@click.argument("scenario", default="economic")
@click.option("--out", metavar="FILE", type=click.Path(path_type=Path), help="Default: SCENARIO.yaml; - prints it.")
def init(scenario: str, out: Path | None) -> None:
    """Write a commented study to start from."""
    from opfstudy.study.templates import template, write_new

    text = template(scenario)
    if out == Path("-"):
        click.echo(text, nl=False)
        return
    out = out or Path(f"{scenario}.yaml")
    write_new(out, text)
    click.echo(f"Wrote {out}. Next: opfstudy run {out}", err=True)


@main.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@_out
@_quiet
def reproduce(sources: tuple[str, ...], out: Path, quiet: bool) -> None:
    """Compute a publication's tables, and score each printed figure in DIR/scorecard.csv.

    SOURCE is a name such as pourakbari2015; by default, all. Only a mismatch gives exit status 1.
    """
    from opfstudy.batch import reproduction
    from opfstudy.cli.display import Display
    from opfstudy.study.publication import read_publications

    display, done = Display(quiet), []
    for source, publication in read_publications(sources).items():
        with display.working(source):
            done.append(reproduction.reproduce(source, publication, out))
        display.show_reproduction(done[-1])
    display.say(f"Scorecard: {reproduction.write_scorecard(out, done)}")
    sys.exit(UNSOLVED if any(each.mismatches for each in done) else SOLVED)
