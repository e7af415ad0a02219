"""Execute notebooks through papermill, in this environment, and leave no kernel behind."""

import logging
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import IO, Any

import papermill
import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from satisficing_tables.text import printable

from .._runner.protocol import OUTPUT_VARIABLE, PROGRESS_VARIABLE, WORDING_VARIABLE
from .folders import DISK_FAULTS
from .progress import bar

_kernels: list[subprocess.Popen[bytes]] = []  # all that this process has started


def execute(
    notebook: Any,
    parameters: dict[str, Any],
    folder: Path,
    progress: bool = False,
    style: str = "python",
) -> Any:
    """The executed notebook. Its figures and headline numbers are written to `folder`.

    `style` is how its notes name an option, as in `wording`.

    Raises ChildProcessError if the notebook stops before its end.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as scratch, Path(scratch, "log").open("w+b") as log:
        progress_file = Path(scratch, "progress")
        environment = {**os.environ, OUTPUT_VARIABLE: str(folder), "SATISFICING_PROGRESS": "0"}
        environment[WORDING_VARIABLE] = style
        if progress:
            environment[PROGRESS_VARIABLE] = str(progress_file)
        processes: list[subprocess.Popen[bytes]] = []
        manager = _kernel_manager(environment, folder, log, processes)
        cell_count = len(notebook.cells) + bool(parameters)  # papermill adds a cell for them
        try:
            with bar(cell_count, progress_file, progress) as start_cell:
                return papermill.execute_notebook(
                    notebook,
                    None,
                    parameters,
                    kernel_name="python3",
                    kernel_manager_class=manager,
                    progress_bar=False,
                    on_cell_start=start_cell,
                )
        except papermill.PapermillExecutionError as error:
            found = re.match(r"\[Errno (\d+)\]", error.evalue)
            if found and (code := int(found[1])) in DISK_FAULTS:
                raise OSError(code, os.strerror(code), str(folder)) from None
            raise ChildProcessError(f"{error.ename}: {error.evalue}") from None
        except (DeadKernelError, RuntimeError) as error:
            log.seek(0)
            status = processes[0].poll() if processes else None
            raise ChildProcessError(_last_words(log.read(), status, error)) from None
        except OSError as error:  # the kernel's own files are temporary ones
            error.filename = error.filename or tempfile.gettempdir()
            raise


def _kernel_manager(
    environment: dict[str, str],
    folder: Path,
    log: IO[bytes],
    processes: list[subprocess.Popen[bytes]],
) -> type[AsyncKernelManager]:
    """A class, since papermill makes its own manager. It adds each kernel to `processes`."""

    class OwnKernel(AsyncKernelManager):
        """This interpreter, whatever kernels the user has registered."""

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            return KernelSpec(argv=launch, language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            options.update(env=environment, cwd=str(folder), stdout=subprocess.DEVNULL, stderr=log)
            await super().start_kernel(**options)
            process = self.provisioner.process  # type: ignore[union-attr]
            processes.append(process)
            _kernels.append(process)

    return OwnKernel


def _last_words(log: bytes, status: int | None, error: Exception) -> str:
    """How a kernel ended, and the end of what it wrote."""
    if status is None:
        cause = f"the kernel stopped answering ({error})"
    elif status == -9:
        cause = "the kernel was killed, perhaps for lack of memory"
    elif status < 0:
        cause = f"the kernel died with signal {-status}"
    else:
        cause = f"the kernel died with status {status}"
    lines = log.decode(errors="replace").splitlines()
    said = [
        f"  {printable(line)}" for line in lines if line.strip() and "IPKernelApp] W" not in line
    ]
    return "\n".join([f"{cause}. Its last words:", *said[-4:]]) if said else cause


@contextmanager
def pool(size: int) -> Iterator[ThreadPoolExecutor]:
    """Threads for `execute`. The main thread stays free to kill their kernels on Ctrl-C."""
    threads = ThreadPoolExecutor(size)
    try:
        yield threads
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        closing = Thread(target=threads.shutdown)
        closing.start()
        while closing.is_alive():  # again and again, since a kernel may just be starting
            with suppress(KeyboardInterrupt):
                for kernel in _kernels:
                    _kill(kernel)
                closing.join(0.1)


def _kill(kernel: subprocess.Popen[bytes]) -> None:
    """With its workers. Any other child of this process is not ours: a shell may have left it."""
    with suppress(psutil.NoSuchProcess):
        if kernel.poll() is None:
            for worker in psutil.Process(kernel.pid).children(recursive=True):
                worker.kill()
            kernel.kill()
