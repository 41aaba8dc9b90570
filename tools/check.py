"""Sets up `.venv` if need be, then runs ruff, mypy, the import rules and the tests.

Arguments go to pytest.
"""

import subprocess
import sys

from bootstrap import BIN, ROOT, set_up

CHECKS = [
    ["ruff", "check"],
    ["ruff", "format", "--check"],
    ["mypy"],
    ["lint-imports", "--no-logo"],
    ["pytest", "--quiet", "--numprocesses=auto", "--dist=worksteal", *sys.argv[1:]],
]

set_up("dev")
failed = []
for tool, *arguments in CHECKS:
    print(f"== {tool} {' '.join(arguments)}", flush=True)
    if subprocess.run([BIN / tool, *arguments], cwd=ROOT).returncode:
        failed.append(tool)
if failed:
    sys.exit(f"Failed: {', '.join(failed)}")
