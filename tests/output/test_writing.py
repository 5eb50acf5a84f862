import os
from pathlib import Path

import pytest

from bounds.numerics.errors import InputError
from bounds.output.writing import check_creatable


def test_missing_folders_are_no_obstacle_and_are_not_made(tmp_path):
    check_creatable(tmp_path / "a/b/index.html")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("folder", ["file", "long" * 100], ids=["a file", "too long a name"])
def test_a_folder_that_cannot_be_made_is_refused(tmp_path, folder):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write"):
        check_creatable(tmp_path / folder / "a/index.html")


def test_a_path_on_a_missing_drive_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as no_root:
        no_root.setattr(os.path, "exists", lambda path: False)
        no_root.setattr(Path, "exists", lambda path: False)
        with pytest.raises(InputError, match=r"cannot write .*index\.html"):
            check_creatable(tmp_path / "a/index.html")
