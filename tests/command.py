"""The installed command, as a user starts it."""

import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path

from satisficing_book._cli.main import main

PROGRAM = str(Path(sys.executable).with_name("satisficing"))
QUICK = ["-p", "runs", "5", "-p", "horizon", "20"]


def satisficing(*words, status=0, **options):
    done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def in_process(*words, status=0, cwd="."):
    """The same without a new interpreter, which is slow to start. Its kernels are still real."""
    with chdir(cwd), redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as errors:
        returned = main(list(map(str, words)))
    assert returned == status, errors.getvalue()
    assert "Traceback" not in errors.getvalue()
    return subprocess.CompletedProcess(words, returned, out.getvalue(), errors.getvalue())
