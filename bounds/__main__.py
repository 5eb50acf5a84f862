"""`ppsz-bounds` and `python -m bounds`."""


def _program() -> int:
    import gc
    import os

    from bounds.cli.console import standard_output
    from bounds.cli.main import main

    gc.set_threshold(50_000)  # Python's default spends a twentieth of a long job on the collector
    # Figures go to files. A notebook's backend, which `!ppsz-bounds` inherits, may not exist here.
    os.environ["MPLBACKEND"] = "agg"
    with standard_output():
        status = main()
    gc.freeze()  # or the interpreter would search SymPy and SciPy for garbage as it ends
    return status


def start() -> int:
    """The imports are inside, so that Ctrl-C during start-up ends as quietly as later on."""
    try:
        from bounds.numerics.interrupts import run_program

        return run_program(_program)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    raise SystemExit(start())
