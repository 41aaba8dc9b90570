"""Sets up `.venv` if need be, then runs `reactor` with the arguments given."""

import os
import subprocess
import sys

from bootstrap import BIN, set_up

set_up()
command = [str(BIN / "reactor"), *sys.argv[1:]]
if os.name == "nt":
    sys.exit(subprocess.call(command))
# Replacing this process lets Ctrl-C reach Reactor alone.
os.execv(command[0], command)
