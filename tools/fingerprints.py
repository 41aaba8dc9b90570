"""Records a fingerprint of each bundled scenario's result, which the tests then hold it to.

Run it after a change that is meant to alter results, and say why in the commit.
"""

import hashlib
import json
from pathlib import Path

import reactor
from reactor.scenario.bundled import bundled

RECORD = Path(__file__).resolve().parent.parent / "tests" / "formats" / "fingerprints.json"


def fingerprint(result):
    """Figures are rounded, since the last bits of a logarithm differ between platforms."""
    document = result.to_dict()
    del document["timing"], document["warnings"]
    rounded = json.loads(json.dumps(document), parse_float=lambda text: round(float(text), 7))
    return hashlib.sha256(json.dumps(rounded, sort_keys=True).encode()).hexdigest()[:16]


if __name__ == "__main__":
    prints = {name: fingerprint(reactor.run(reactor.load(name))) for name in bundled()}
    RECORD.write_text(json.dumps(prints, indent=2) + "\n")
