"""The `reactor` process."""

import gc


def start() -> None:
    # Imports and set-up make many objects and no garbage, and the default settings would walk
    # them over and over: a fifth of a short run. The last walk, at exit, is of no use either.
    gc.set_threshold(100_000, 3, 3)
    from reactor.cli import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    start()
