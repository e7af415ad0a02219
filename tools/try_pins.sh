#!/usr/bin/env bash
# On every Python that we support, the pins must resolve to wheels and cover all that is needed.
set -euo pipefail
for python in 3.11.0 3.12.0 3.13.0 3.14.0; do
    resolved=$(.venv/bin/uv pip compile --quiet --no-header --no-annotate --only-binary :all: \
        --python .venv/bin/python --python-version "$python" \
        --all-extras --group dev pyproject.toml requirements.txt)
    if unpinned=$(grep -vxFf <(cut -d' ' -f1 requirements.txt) <<<"$resolved"); then
        echo "Python $python needs packages that are not pinned; run 'make pins':" $unpinned >&2
        exit 1
    fi
    echo "The pins resolve for Python $python."
done
