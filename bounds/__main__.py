"""`ppsz-bounds` and `python -m bounds`."""


def start() -> int:
    """The import is inside, so that Ctrl-C during start-up ends as quietly as later on."""
    try:
        from bounds.cli.main import main

        return main()
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    raise SystemExit(start())
