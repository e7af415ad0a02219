"""The installed command, as a user starts it."""

import subprocess
import sys
from pathlib import Path

PROGRAM = str(Path(sys.executable).with_name("satisficing"))
QUICK = ["-p", "runs", "5", "-p", "horizon", "20"]


def satisficing(*words, status=0, **options):
    done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done
