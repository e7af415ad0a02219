"""The browser's Python is taken only with its pinned hash. pip looks in a local folder here."""

import hashlib
import zipfile

import pytest

from website import downloads


@pytest.fixture
def sha256(tmp_path, monkeypatch):
    """That of the only wheel that pip can find."""
    with zipfile.ZipFile(path := tmp_path / "sample-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr(
            "sample-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: sample\nVersion: 1"
        )
        wheel.writestr("sample-1.dist-info/WHEEL", "Wheel-Version: 1.0")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setattr(downloads, "KEPT", tmp_path / "kept")
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_a_wheel_with_its_pinned_hash_is_kept(sha256):
    kept = downloads.wheel("sample", "1", sha256)
    assert hashlib.sha256(kept.read_bytes()).hexdigest() == sha256


@pytest.mark.parametrize(("name", "cause"), [("sample", "HASHES"), ("absent", "No matching")])
def test_a_failure_keeps_nothing_and_names_the_way_round(name, cause, sha256):
    with pytest.raises(SystemExit, match=f"(?s){cause}.*make book RUNTIME=0"):
        downloads.wheel(name, "1", sha256[::-1])
    assert not list(downloads.KEPT.iterdir())
