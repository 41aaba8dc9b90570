import sys

import click

from reactor.cli.options import json_option, load_scenario, scenario_options


@click.command("run")
@scenario_options
@json_option
@click.option("--realtime", is_flag=True, help="Pace the run to the wall clock; report the lag.")
def command(
    source: str, seed: int | None, assignments: tuple[str, ...], as_json: bool, realtime: bool
) -> None:
    """Emulate a scenario and check its expectations.

    SCENARIO is a file, or a name from `reactor scenarios`.
    """
    scenario = load_scenario(source, seed, assignments)

    from reactor.cli.running import report, run_for_user

    result = run_for_user(source, scenario, realtime=realtime)
    sys.exit(report(source, scenario, result, as_json))
