"""One run of a study: read, solve, write, print."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

from ems_core.base.errors import Cancelled, InputError
from ems_core.base.progress import Progress
from ems_core.results.result import Result
from ems_core.scenario import Scenario
from ems_core.studies.study import Study
from ems_desktop.cli import flags, outputs
from ems_desktop.cli.parser import FILES, Request
from ems_desktop.cli.rescue import explained, print_or_explain, rescue
from ems_desktop.cli.terminal import run_with_progress, tell
from ems_desktop.reports.plain import json_text


def run_command(study: Study, request: Request) -> int:
    inputs = [*request.files.values(), *flags.table_files(study.parameters, request.flags)]
    inputs += outputs.scenario_files(request)
    if "plans" in request.flags:
        from ems_desktop.cli import plans  # which loads every policy

        inputs += plans.named_files(request.flags["plans"])
    outputs.check(request.outputs, inputs)
    outputs.check_log(request, inputs)
    outputs.check_set_aside(request, inputs)
    alone = request.source is None and not request.files
    if alone:
        outputs.check_without_scenario(request)

    def work(progress: Progress) -> tuple[Scenario | None, list[Scenario], Result]:
        from ems_core.files.load import load_scenario

        run = partial(study.run, scheduler=request.scheduler)
        if alone:
            parameters = flags.read_parameters(study.parameters, request.flags, None)
            return None, [], run(None, parameters, progress)
        scenario = load_scenario(
            request.source,
            **{name: request.files.get(name) for name in FILES},
            units=request.units,
            settings=request.settings,
            progress=progress.part(0, 0.05),
        )
        given, variants = dict(request.flags), []
        given |= flags.own_policy(study.parameters, request.source, given)
        if "plans" in given:
            reader = plans.PlanReader(request, scenario, progress.silent())
            given["plans"], variants = list(map(reader.read, given["plans"])), reader.variants
        parameters = flags.read_parameters(study.parameters, given, scenario)
        return scenario, variants, run(scenario, parameters, progress.part(0.05, 1))

    with redirect_stdout(sys.stderr):  # whatever a library prints is not part of the answer
        scenario, variants, result = run_with_progress(work, quiet=request.quiet)

    def write(path: Path) -> None:
        outputs.write(scenario, result, path, request.paper, variants)

    # One file that cannot be written costs neither the other files nor the answer.
    written, failures = [], []
    whole = f"{study.name}.{'emsplan' if scenario else 'json'}"  # if no other format will do
    for path in request.outputs:
        try:
            write(path)
            written.append(path)
        except Exception as error:
            failures += [explained(error, path), rescue(write, path.name, whole)]
    slow: dict[Path, Callable[[Progress], None]] = {}
    if (log := request.log) is not None and scenario is not None:
        slow[log] = partial(outputs.write_log, scenario, result, log, request.log_days)
    if request.set_aside is not None:
        slow[request.set_aside] = partial(outputs.write_set_aside, result, request.set_aside)
    for path, job in slow.items():
        try:
            run_with_progress(job, quiet=request.quiet)
            written.append(path)
        except Cancelled:
            tell(f"Stopped before {path} was written.")
        except Exception as error:
            failures.append(explained(error, path))
    if failure := print_or_explain(partial(_print, result, request)):
        failures += [failure, rescue(write, f"{study.name}.json" if request.json else whole)]
    if not request.quiet:
        for path in written:
            tell(f"Wrote {path}")
    failures += result.data.get("errors", [])  # what `check` found
    if failures:
        raise InputError("\n".join(failures))
    return 0


def _print(result: Result, request: Request) -> None:
    if request.json:
        print(json_text(result))
    else:
        from ems_desktop.cli.text import print_result

        print_result(result, request.details)
