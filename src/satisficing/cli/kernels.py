"""Execute notebooks through papermill, in this environment, and leave no kernel behind."""

import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any

import papermill
import psutil
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from ..notebook.page import OUTPUT_VARIABLE


def execute(notebook: Any, parameters: dict[str, Any], folder: Path, progress: bool = False) -> Any:
    """The executed notebook. Its figures and headline numbers are written to `folder`.

    Raises ChildProcessError if the notebook stops before its end.
    """
    environment = {**os.environ, OUTPUT_VARIABLE: str(folder), "SATISFICING_PROGRESS": "0"}

    class OwnKernel(AsyncKernelManager):
        """This interpreter, whatever kernels the user has registered."""

        @property
        def kernel_spec(self) -> KernelSpec:
            launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            return KernelSpec(argv=launch, language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            await super().start_kernel(**options | quiet | {"env": environment, "cwd": str(folder)})

    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    try:
        return papermill.execute_notebook(
            notebook,
            None,
            parameters,
            kernel_name="python3",
            kernel_manager_class=OwnKernel,
            progress_bar=progress,
        )
    except papermill.PapermillExecutionError as error:
        raise ChildProcessError(f"{error.ename}: {error.evalue}") from None
    except (DeadKernelError, RuntimeError) as error:
        raise ChildProcessError(f"the kernel died, perhaps for lack of memory ({error})") from None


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
                for child in psutil.Process().children(recursive=True):
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
                closing.join(0.1)
