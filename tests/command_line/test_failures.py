"""What the command line does when the kernel, the disk or the run itself gives out."""

import errno
import os
import pty
import re
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress

import nbformat
import psutil
import pytest
from command import PROGRAM, QUICK, in_process, satisficing

from satisficing_book._cli import kernels
from satisficing_book._cli.main import main


def notebook(code):
    metadata = {"language_info": {"name": "python"}}
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)], metadata=metadata)


@contextmanager
def in_a_terminal(words):
    """The process, and the lines that it writes to a terminal on standard error."""
    ours, its = pty.openpty()
    termios.tcsetwinsize(its, (24, 120))
    environment = os.environ | {"SATISFICING_PROGRESS": "1"}

    def lines(screen):
        with suppress(OSError):  # which is how Linux says that the other end has closed
            yield from screen

    with subprocess.Popen(words, stderr=its, env=environment) as process, open(ours) as screen:
        os.close(its)
        yield process, lines(screen)


@pytest.mark.parametrize("command", ["run index", "sweep index -g runs 2"])
@pytest.mark.parametrize(
    ("is_terminal", "variable", "shown"), [(True, "", True), (True, "0", False), (False, "", False)]
)
def test_progress_shows_only_in_a_terminal_and_can_be_turned_off(
    command, is_terminal, variable, shown, tmp_path, monkeypatch, capsys
):
    def execute(notebook, parameters, folder, on_progress, *_):
        on_progress(1, 9, "12 pulls")
        raise ChildProcessError("that will do")

    monkeypatch.setattr(kernels, "execute", execute)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("SATISFICING_PROGRESS", variable)
    assert main([*command.split(), "-o", str(tmp_path)]) == 1
    written = capsys.readouterr().err
    assert ("1 of 9" in written) == ("12 pulls" in written) == ("\r" in written) == shown


# What a cell sends is held back for longer than nbclient's own patience, of four seconds.
LATE = """import time
get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(5))
display("late")
"""


def test_output_that_comes_late_is_kept(tmp_path):
    (output,) = kernels.execute(notebook(LATE), {}, tmp_path).cells[0].outputs
    assert output.data["text/plain"] == "'late'"


def test_a_kernel_that_cannot_start_shows_its_own_error(tmp_path):
    (tmp_path / "ipykernel_launcher.py").write_text("raise ImportError('a broken install')")
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    error = satisficing("run", "index", "-o", tmp_path / "out", env=env, status=1).stderr
    assert "ImportError: a broken install" in error
    assert "memory" not in error


@pytest.mark.parametrize(
    ("code", "words"),
    [("os._exit(7)", "died with status 7"), ("os.kill(os.getpid(), 9)", "lack of memory")],
)
def test_a_kernel_that_dies_says_how(code, words, tmp_path):
    with pytest.raises(ChildProcessError, match=words):
        kernels.execute(notebook(f"import os; {code}"), {}, tmp_path)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("command", ["run index", "sweep index -g runs 2,3"])
@pytest.mark.parametrize("writer", ["the kernel", "the command"])
def test_a_full_disk_names_the_folder(command, writer, tmp_path, monkeypatch, capsys):
    code, execute = "with open('/dev/full', 'w') as file: file.write('x')", kernels.execute

    def fill(_, __, folder, *___):
        return execute(notebook(code), {}, folder) if writer == "the kernel" else exec(code)

    monkeypatch.setattr(kernels, "execute", fill)
    assert main([*command.split(), "-o", str(tmp_path / "out")]) == 1
    expected = rf"{re.escape(str(tmp_path / 'out'))}(/points/\w+)?: {os.strerror(errno.ENOSPC)}"
    assert re.search(expected, capsys.readouterr().err)


def test_a_long_run_shows_progress_and_what_it_leaves_when_killed_is_cleared(tmp_path):
    words = [PROGRAM, "run", "index", "-p", "horizon", "1e8", "-p", "runs", "2", "-o", tmp_path]
    with in_a_terminal(words) as (process, screen):
        assert any(re.search(r"Cell \d+ of.* pulls, \d+% of this simulation", s) for s in screen)
        for member in *psutil.Process(process.pid).children(recursive=True), process:
            member.kill()
    assert len(list(tmp_path.glob(".unfinished-*"))) == 1
    others = [tmp_path / f".unfinished-{os.getpid()}-abcdefgh", tmp_path / ".unfinished-chapters"]
    for folder in others:  # a run that is still going, and the user's own
        folder.mkdir()
    in_process("run", "index", *QUICK, "-o", tmp_path)
    assert set(tmp_path.glob(".unfinished-*")) == set(others)


def test_a_child_that_the_shell_left_is_not_killed(tmp_path):
    """With `exec`, the reader of the output is the command's own child."""
    script = 'exec "$@" > >(cat > log; echo whole >> log)'
    words = ["bash", "-c", script, "bash", PROGRAM, "run", "index", *QUICK, "-o", "out"]
    subprocess.run(words, cwd=tmp_path, stderr=subprocess.PIPE, check=True)  # waits for the reader
    assert re.fullmatch(r"Open out/report.html.*\nwhole\n", (tmp_path / "log").read_text())


def test_a_pool_kills_its_kernel_and_that_kernels_workers_and_nothing_else(tmp_path):
    code = (
        "import os, subprocess; worker = subprocess.Popen(['sleep', '600'])\n"
        "with open('pids', 'w') as file: file.write(f'{os.getpid()} {worker.pid}')\n"
        "worker.wait()"
    )
    os.mkfifo(tmp_path / "pids")
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander:
        with kernels.pool(1) as pool:
            job = pool.submit(kernels.execute, notebook(code), {}, tmp_path)
            ours = [psutil.Process(int(pid)) for pid in (tmp_path / "pids").read_text().split()]
        assert isinstance(job.exception(), ChildProcessError)
        assert bystander.poll() is None
    assert len(ours) == 2
    for process in ours:
        with suppress(psutil.NoSuchProcess):
            assert process.status() == psutil.STATUS_ZOMBIE
