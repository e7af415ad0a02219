#!/usr/bin/env bash
# Install the built wheel, with no extras, into an empty environment, and use it outside the checkout.
set -euo pipefail
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

.venv/bin/python -m build --no-isolation --outdir "$scratch" >/dev/null
.venv/bin/python -m venv "$scratch/env"
cd "$scratch"
env/bin/pip install --quiet --constraint "$root/requirements.txt" ./*.whl
env/bin/satisficing run numerical_examples -o figures
env/bin/satisficing run own_data -p runs 20 -o oats
test -s figures/figures/figure_5.pdf
test -s oats/report.html
