#!/usr/bin/env bash
# Use the built wheel outside the checkout, with no extras: once with the pinned versions, and once
# with the lowest that pyproject.toml allows.
set -euo pipefail
unset PYTHONDONTWRITEBYTECODE # or every command would compile its imports again
root=$PWD
uv=$root/.venv/bin/uv
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

.venv/bin/python -m build --no-isolation --outdir "$scratch" >/dev/null
# The floors are those of Python 3.11; a later Python takes the oldest wheels that it has.
"$uv" pip compile --quiet --python .venv/bin/python --resolution lowest-direct \
    --only-binary :all: pyproject.toml -o "$scratch/lowest.txt"
cp requirements.txt "$scratch/pinned.txt"

for versions in pinned lowest; do
    mkdir "$scratch/$versions"
    cd "$scratch/$versions"
    "$uv" venv --quiet --python "$root/.venv/bin/python" env
    "$uv" pip install --quiet --python env --constraints "../$versions.txt" ../*.whl
    satisficing() { timeout 300 env/bin/satisficing "$@" 2>errors || { cat errors >&2; exit 1; }; }
    satisficing run numerical_examples -o figures
    satisficing run lock_in -p runs 20 -p horizon 100 -o heat-map
    satisficing run own_data -p runs 20 -o example
    satisficing sweep bandits -g runs 5,6 -o sweep
    env/bin/python -c 'import pandas; pandas.DataFrame({"a": [1, 2], "b": [2, 4]}).to_excel("t.xlsx", index=False)'
    satisficing compare t.xlsx --wide --threshold 2 --runs 20 -o table
    for file in figures/figures/figure_5.pdf {heat-map,example,table}/report.html sweep/summary.png; do
        test -s "$file"
    done
    echo "The wheel works with the $versions versions."
done
