"""What the site takes from PyPI and npm. All is pinned by hash, and kept between builds."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

from satisficing_book._runner.chapters import ROOT

KEPT = ROOT / "_build/runtime"
NPM = Path(__file__).with_name("npm")


def digest(data: bytes) -> str:
    """A short name for some content."""
    return hashlib.sha256(data).hexdigest()[:12]


def kept(name: str, fill: Callable[[Path], None]) -> Path:
    """A folder that `fill` makes the first time. It appears whole or not at all."""
    folder = KEPT / name
    if not folder.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=KEPT) as scratch:
            unfinished = Path(scratch, name)
            unfinished.mkdir()
            fill(unfinished)
            if not folder.exists():  # another build may have been quicker
                unfinished.rename(folder)
    return folder


def run(program: str, *words: str | Path, folder: Path, **variables: str) -> None:
    """Run one of this environment's programs, such as pip, npm or node."""
    programs = Path(sys.executable).parent
    environment = os.environ | variables | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        [programs / program, *words], cwd=folder, env=environment, capture_output=True, text=True
    )
    if done.returncode:  # Jupyter Book would bury any other exception among its own tracebacks
        raise SystemExit(
            f"{program} failed, so the site cannot have Python for the browser.\n{done.stderr}\n"
            "To build the site without it, use `make book RUNTIME=0`."
        )


def wheel(name: str, version: str, sha256: str) -> Path:
    """From PyPI. pip checks its hash."""

    def download(folder: Path) -> None:
        (folder / "pin.txt").write_text(f"{name}=={version} --hash=sha256:{sha256}\n")
        run("pip", "download", "--no-deps", "--require-hashes", "-r", "pin.txt", folder=folder)

    (path,) = kept(f"{name}-{sha256[:12]}", download).glob("*.whl")
    return path


@cache
def node_modules() -> Path:
    """The packages of npm/package-lock.json, whose hashes npm checks."""

    def install(folder: Path) -> None:
        shutil.copytree(NPM, folder, dirs_exist_ok=True)
        run("npm", "ci", "--ignore-scripts", "--no-audit", "--include=dev", folder=folder)

    lock = (NPM / "package-lock.json").read_bytes()
    return kept(f"npm-{digest(lock)}", install) / "node_modules"
