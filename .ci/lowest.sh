#!/usr/bin/env bash
# A quick part of the tests, on the lowest version of each dependency that pyproject.toml allows.
# Usage: .ci/lowest.sh UV, where UV is the path of the uv program.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
python3 -m venv --without-pip "$scratch/venv"
python="$scratch/venv/bin/python"
"$1" pip install -q --python "$python" --resolution lowest-direct -r pyproject.toml --extra cad
"$1" pip install -q --python "$python" hypothesis pytest

export NUMBA_CACHE_DIR="$scratch/numba" OPENBLAS_NUM_THREADS=1
"$python" -m pytest -q --disable-warnings -p no:cacheprovider --basetemp "$scratch/tests" \
    tests/test_installed.py tests/test_case_files.py tests/hull_files/test_scenes.py \
    tests/hull_files/test_rhino.py tests/hull_files/test_cad.py \
    tests/hull_files/test_uniting.py -k 'not off_its_surface' |
    sed '$s/^/On the lowest versions: /'
