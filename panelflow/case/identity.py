"""Telling whether two cases are the same, in a way that keys added later cannot upset."""

import hashlib
import json
from typing import Any

from panelflow.case.bodies import hull_paths
from panelflow.case.model import Case
from panelflow.storage.files import read_bytes


def given_keys(case: Case) -> dict[str, Any]:
    """Those that differ from their defaults, less the paths, so that a case can move."""
    tables = case.model_dump(mode="json", by_alias=True, exclude_defaults=True, exclude_none=True)
    for body in tables.get("body", ()):
        body.pop("file", None)
    tables.get("resistance", {}).pop("measurements", None)
    return {name: table for name, table in tables.items() if table != {}}


def hull_files(case: Case) -> dict[str, bytes]:
    """The main files alone, which is all that the fingerprints of older folders cover."""
    return {name: read_bytes(path) for name, path in hull_paths(case.body).items()}


def fingerprint(label: str, tables: dict[str, Any], files: dict[str, bytes]) -> str:
    digest = hashlib.sha256(label.encode())
    for content in (json.dumps(tables, sort_keys=True).encode(), *files.values()):
        digest.update(content)
    return digest.hexdigest()
