"""The `reactor` process."""

import gc
import sys


def start() -> None:
    # Imports and set-up make many objects and no garbage, and by default the collector would
    # walk them over and over. One run leaves it nothing at all; many runs leave their networks.
    # The last walk, at exit, is of no use either.
    gc.set_threshold(2_000_000 if sys.argv[1:2] == ["run"] else 100_000, 3, 3)
    from reactor.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    start()
