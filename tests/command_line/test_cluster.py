"""The same call on a Dask cluster, from a notebook that defines its own policy."""

import nbformat

from satisficing_book._cli import kernels

CELLS = [
    """
import joblib, numpy as np, satisficing as sf
from distributed import Client, LocalCluster, get_task_stream

class Noisy(sf.Policy):
    def indices(self, beliefs, t, rng):
        return beliefs.mean + rng.random(beliefs.mean.shape)

job = sf.GaussianBandit([1, 2, 3]), Noisy(), 50, 5000
alone = sf.simulate(*job)
""",
    """
options = dict(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
with LocalCluster(**options) as cluster, Client(cluster) as client, get_task_stream() as tasks:
    with joblib.parallel_config(backend="dask"):
        spread = sf.simulate(*job, workers=-1)
local = sf.simulate(*job, workers=2)
""",
    "print(len(tasks.data), *(np.array_equal(alone.reward, r.reward) for r in (spread, local)))",
]


def test_dask_and_processes_give_identical_results(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "language": "python", "display_name": ""}
    executed = kernels.execute(notebook, {}, tmp_path)
    assert executed.cells[-1].outputs[0].text.split() == ["4", "True", "True"]
