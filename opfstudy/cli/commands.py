"""The commands. Each imports what it needs when it runs, so that help is instant."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from opfstudy.batch.pools import Pool, pool_for
from opfstudy.batch.startup import prepare_process
from opfstudy.cli.streams import GuardedBuffer, guard_streams, guarded_streams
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
_quiet = click.option("--quiet", "-q", is_flag=True, help="Print only warnings, and what went wrong.")
_set = click.option("--set", "changes", metavar="KEY=VALUE", multiple=True, help="Change a key, like demand.scale=1.1.")
_force = click.option("--force", is_flag=True, help="Solve again what is kept from an earlier time.")


def _worker_options(command: Any) -> Any:
    jobs = click.option(
        "--jobs", "-j", metavar="N", type=click.IntRange(1, 512), default=1, help="Worker processes on this machine."
    )
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler whose workers do the work.")
    return jobs(scheduler(command))


def _pool(jobs: int, scheduler: str | None) -> "closing[Pool]":
    """The pool of workers. Started before the slow imports, so that workers get ready meanwhile."""
    if scheduler and jobs > 1:
        raise InputError("give either --jobs or --scheduler; a cluster has its own workers")
    return closing(pool_for(jobs, scheduler, prepare_worker=guard_streams))


def _print_file(text: str) -> None:
    """Print text that is meant to be saved as a file. It is UTF-8, whatever the encoding of standard output."""
    sys.stdout.buffer.write(text.encode())


def _report_lost_output(output: GuardedBuffer, status: object) -> None:
    """Report a failure of standard output. It is an error, unless a reader stopped early, as `head` does."""
    if output.reader_left:
        print("Note: standard output was closed early, so the rest was not printed.", file=sys.stderr)
    elif output.failure:
        print(f"Error: standard output cannot be written: {output.failure.strerror}", file=sys.stderr)
        if status != INTERRUPTED:
            sys.exit(BAD_INPUT)


class _Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        with guarded_streams() as output:
            try:
                return super().main(*arguments, **options)
            except SystemExit as system_exit:
                _report_lost_output(output, system_exit.code)
                raise

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for line in str(error).splitlines():
                print(f"Error: {line}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        except OSError as error:  # from a library, such as one that finds no room for its temporary files
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        except KeyboardInterrupt:
            print("Interrupted. Finished runs are kept, and the same command goes on from there.", file=sys.stderr)
            sys.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="opfstudy")
def main() -> None:
    """Run optimal power flow studies. Start with `opfstudy init`.

    Exit status: 0 when all is solved and every expectation holds; 1 when a run is infeasible or failed, or an
    expectation is missed; 2 for bad input, or for output that cannot be written. The limits that a power flow or an
    outage breaks are findings, and give 0.
    """
    prepare_process()


@main.command()
@_studies
@_out
@_set
@_worker_options
@_force
@_quiet
@click.option("--verbose", "-v", is_flag=True, help="Show the solver's own log, on standard error.")
@click.option("--export", is_flag=True, help="Also write each point as a pandapower net and a MATPOWER file.")
@click.option("--no-figures", is_flag=True, help="Draw no figures, which saves about a second a study.")
@click.option("--json", "as_json", is_flag=True, help="Print each study's summary as JSON, in place of the tables.")
@click.option(
    "--junit", metavar="FILE", type=click.Path(path_type=Path, dir_okay=False), help="Write JUnit XML for CI."
)
def run(
    studies: tuple[Path, ...], out: Path, changes: tuple[str, ...], jobs: int, scheduler: str | None, force: bool,
    quiet: bool, verbose: bool, export: bool, no_figures: bool, as_json: bool, junit: Path | None,
) -> None:  # fmt: skip
    """Solve studies, or folders of them, and write their results to DIR/<file's stem>/."""
    with _pool(jobs, scheduler) as pool:
        from opfstudy.batch.loading import load_studies
        from opfstudy.batch.runner import Batch
        from opfstudy.cli import running
        from opfstudy.cli.display import Display
        from opfstudy.report.folder import require_room

        display = Display(quiet=quiet, tables=not as_json)
        loaded = load_studies(studies, changes)
        running.report_faults(loaded, display)
        if loaded.studies:
            require_room(out)
        if junit:
            require_room(junit.parent)
        batch = Batch(out, figures=not no_figures, force=force, export=export, verbose=verbose, pool=pool)
        finished = running.run_with_progress(loaded, batch, display)
    results = [each.result for each in finished if not isinstance(each.result, str)]
    refused = len(finished) - len(results)
    display.summarise(results, refused=refused)
    running.write_reports(finished, junit_file=junit, as_json=as_json)
    if refused or any(result.faults for result in results):
        sys.exit(BAD_INPUT)
    sys.exit(SOLVED if all(result.ok for result in results) else UNSOLVED)


@main.command()
@_studies
@_set
def check(studies: tuple[Path, ...], changes: tuple[str, ...]) -> None:
    """Validate studies, and say what would run."""
    from opfstudy.batch.loading import load_studies
    from opfstudy.cli.display import Display
    from opfstudy.cli.running import report_faults

    display = Display()
    loaded = load_studies(studies, changes)
    for study in loaded.studies:
        display.describe(study)
    report_faults(loaded, display)
    sys.exit(BAD_INPUT if loaded.faults else SOLVED)


@main.command()
def cases() -> None:
    """List the built-in cases."""
    from opfstudy.case.file import read_case
    from opfstudy.case.sources import built_in_cases
    from opfstudy.cli.display import Display

    Display().list_cases({name: read_case(path).title or "" for name, path in built_in_cases().items()})


@main.command()
def schema() -> None:
    """Print a JSON Schema of study and case files, for editors."""
    from opfstudy.study.json_schema import json_schema

    _print_file(json_schema())


@main.command()
@click.argument("scenario", default="economic")
@click.option("--out", metavar="FILE", type=click.Path(path_type=Path), help="Default: SCENARIO.yaml; - prints it.")
def init(scenario: str, out: Path | None) -> None:
    """Write a commented study to start from.

    SCENARIO is economic (the default), emission, losses, reactive, voltage-deviation, l-index, weighted, compromise,
    power-flow, evaluate, contingency, expansion, hosting, transfer, loadability or tie-line-planning. It may also be
    one of the examples day, commitment, production, outcomes, sizing, wind-and-sun, hydro, zip, front, sweep, sample
    and swarm. SOURCE/NAME, such as pourakbari2019/ieee30_normal, is a study behind a published table.
    """
    from opfstudy.study.templates import template, write_template

    chosen = template(scenario)
    if out == Path("-"):
        _print_file(chosen.text)
        for name in chosen.tables:
            print(f"It reads {name}, which is written only beside a study's file.", file=sys.stderr)
        return
    out = out or Path(f"{Path(scenario).name}.yaml")
    written = " and ".join(map(str, write_template(chosen, out)))
    print(f"Wrote {written}. Next: opfstudy run {out}", file=sys.stderr)


@main.command()
@click.argument("folders", metavar="FOLDER...", nargs=-1, required=True, type=click.Path(path_type=Path))
@_out
@click.option("--no-figures", is_flag=True, help="Write only the tables and the page.")
@_quiet
def compare(folders: tuple[Path, ...], out: Path, no_figures: bool, quiet: bool) -> None:
    """Compare result folders with the first: their totals, and by kind of unit, area and branch.

    The tables and a report go to DIR/comparison.
    """
    from opfstudy.batch.comparison import compare
    from opfstudy.cli.display import Display

    Display(quiet=quiet).show_comparison(compare(list(folders), out / "comparison", figures=not no_figures))


@main.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@click.option("--table", metavar="NUMBER", help="Only this table of one SOURCE, shown beside the printed one.")
@_out
@_worker_options
@_force
@_quiet
def reproduce(
    sources: tuple[str, ...], table: str | None, out: Path, jobs: int, scheduler: str | None, force: bool, quiet: bool
) -> None:
    """Compute a publication's tables, and score each printed figure in DIR/scorecard.csv.

    SOURCE is a name such as pourakbari2015; by default, all. Only a mismatch gives exit status 1.
    """
    if table is not None and len(sources) != 1:
        raise click.UsageError("--table needs one SOURCE, as in: opfstudy reproduce pourakbari2019 --table II")
    with _pool(jobs, scheduler) as pool:
        from opfstudy.batch import reproduction
        from opfstudy.batch.runner import Batch, task_count
        from opfstudy.cli.display import Display
        from opfstudy.study.load import load_study
        from opfstudy.study.publication import read_publications

        display = Display(quiet=quiet)
        done = []
        for source, publication in read_publications(sources).items():
            publication = publication if table is None else publication.only(table)
            studies = {path.stem: load_study(path) for path in publication.studies}
            meter = display.meter(sum(map(task_count, studies.values())))
            batch = Batch(out, force=force, pool=pool, on_start=meter.start, on_task=meter.advance)
            with meter.shown():
                done.append(reproduction.reproduce(source, publication, studies=studies, batch=batch, out=out))
            display.show_reproduction(done[-1])
    display.say(f"Scorecard: {reproduction.write_scorecard(out if table is None else done[0].folder, done)}")
    sys.exit(UNSOLVED if any(each.mismatches for each in done) else SOLVED)
