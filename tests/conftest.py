import gc
import json
from pathlib import Path

import pytest
from hypothesis import settings

from bounds import csp
from bounds.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # as the command line does


@pytest.fixture
def five():
    return csp.read(Path(__file__).parent / "data" / "five.json")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder. Gives the status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def rows(cli):
    def run(command, *more, status=0):
        found, out, err = cli(*command.split(), *more, "--format", "json")
        assert found == status, err
        document = json.loads(out)
        assert document["schema"] == 1
        return document["rows"]

    return run
