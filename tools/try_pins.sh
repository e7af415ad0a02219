#!/usr/bin/env bash
# On every system and Python that we support, the pins must resolve to wheels and cover all that
# is needed. Windows is supported through WSL, which is Linux.
set -euo pipefail
systems=(x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin x86_64-apple-darwin)
pythons=(3.11.0 3.12.0 3.13.0 3.14.0 3.15.0)
export MACOSX_DEPLOYMENT_TARGET=13.0

fail() {
    echo "Python $python on $system:" "$@" >&2
    exit 1
}

for system in "${systems[@]}"; do
    for python in "${pythons[@]}"; do
        resolved=$(.venv/bin/uv pip compile --quiet --no-header --no-annotate --only-binary :all: \
            --python .venv/bin/python --python-version "$python" --python-platform "$system" \
            --all-extras --group dev pyproject.toml requirements.txt) ||
            fail "the pins do not resolve to wheels."
        if unpinned=$(grep -vxFf <(cut -d' ' -f1 requirements.txt) <<<"$resolved"); then
            fail "some packages are not pinned; run 'make pins':" $unpinned
        fi
    done
    echo "The pins resolve on $system, for Python ${pythons[*]}."
done
