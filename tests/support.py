"""What tests of several packages share."""

import sys

from click.testing import CliRunner

from reactor.cli import main

REACTOR = [sys.executable, "-m", "reactor"]
"""The command, for tests that need a process of their own."""


def invoke(*arguments):
    """Run the command in this process. An exception that it lets out fails the test."""
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)


def refusal(*arguments):
    """The one line with which the command refuses bad input."""
    outcome = invoke(*arguments)
    assert outcome.exit_code == 2, outcome.output
    assert outcome.stdout == ""
    (line,) = outcome.stderr.splitlines()
    return line


def line_of(count, spacing=200, **settings):
    """Nodes "0", "1", ... along the x axis, as tables for `Scenario(nodes=...)`."""
    return [{"id": n, "position": (n * spacing, 0), **settings} for n in range(count)]
