"""Makes `.venv` in the checkout with Reactor installed, using nothing but Python itself."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PINS = ROOT / "tools" / "pins.txt"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")


def set_up(extra: str = "") -> None:
    """Install Reactor and `extra`, unless that was done since the requirements last changed."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before pip can say so
        sys.exit("Reactor needs Python 3.11 or later.")
    recipe = (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = VENV / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up {VENV} ...", file=sys.stderr)
    if not any(BIN.glob("pip*")):
        venv.create(VENV, with_pip=True)
    target = f".[{extra}]" if extra else "."
    install = [BIN / "python", "-m", "pip", "install", "--quiet", "-c", PINS, "--editable", target]
    if subprocess.run(install, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(wanted)
