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
    if done.returncode:
        raise RuntimeError(f"{program} failed. `make book RUNTIME=0` needs none.\n{done.stderr}")


def wheel(name: str, version: str, sha256: str) -> Path:
    path = KEPT / f"{name}-{version}-py3-none-any.whl"
    if not path.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        run("pip", "download", "--quiet", "--no-deps", f"{name}=={version}", folder=KEPT)
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        raise RuntimeError(f"{path} does not match its pinned hash. Delete it, and try again.")
    return path


@cache
def node_modules() -> Path:
    """The packages of npm/package-lock.json, whose hashes npm checks."""

    def install(folder: Path) -> None:
        shutil.copytree(NPM, folder, dirs_exist_ok=True)
        run("npm", "ci", "--ignore-scripts", "--no-audit", "--include=dev", folder=folder)

    lock = (NPM / "package-lock.json").read_bytes()
    return kept(f"npm-{digest(lock)}", install) / "node_modules"
