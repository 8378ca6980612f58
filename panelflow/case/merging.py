"""How `Case.replace` lays new keys over old ones."""

from typing import Any

from panelflow.case.bodies import stands_alone
from panelflow.case.table import plain_key, suggest
from panelflow.errors import InputError

Keys = dict[str, Any]


def merged_table(name: str, old: Any, new: Any) -> Any:
    if name == "body":
        return _merged_bodies(old, new) if old else new
    if name == "foil" and old and isinstance(new, dict):
        return _merged_foils(old, new)
    # Speeds come in one unit, so new ones take the place of the old.
    if name in ("speeds", "vary") or not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return _over(old, new)


def _over(old: Keys, new: Keys) -> Keys:
    """None puts a key back to its default."""
    replaced = set(map(plain_key, new))
    kept = {key: value for key, value in old.items() if key not in replaced}
    return kept | {key: value for key, value in new.items() if value is not None}


def _merged_bodies(old: list[Keys], new: Any) -> Any:
    if isinstance(new, list | tuple) and len(new) == len(old):
        return [_changed(was, now) for was, now in zip(old, new, strict=True)]
    if not isinstance(new, dict) or stands_alone(keys := _plain(new)):
        return new
    if len(old) == 1:
        return _changed(old[0], new)
    names = [body["name"] for body in old]
    if keys.get("name") not in names:
        if "vertices" in keys and "faces" in keys:
            return new
        advice = suggest(str(keys.get("name", "")), names)
        raise InputError(f"The case has several bodies, so give the name of one. {advice}")
    return [_changed(body, new) if body["name"] == keys["name"] else body for body in old]


def _merged_foils(old: list[Keys], new: Keys) -> Any:
    keys, names = _plain(new), [foil["name"] for foil in old]
    if (name := keys.get("name", names[0] if len(old) == 1 else None)) in names:
        return [_over(foil, new) if foil["name"] == name else foil for foil in old]
    if {"root", "tip", "root_chord"} <= set(keys):
        return new
    raise InputError(f"Give the name of the foil to change. {suggest(str(name or ''), names)}")


def _changed(old: Keys, new: Any) -> Any:
    if not isinstance(new, dict) or stands_alone(keys := _plain(new)):
        return new
    return new if "vertices" in keys and "vertices" not in old else _over(old, new)


def _plain(keys: Keys) -> Keys:
    return {plain_key(key): value for key, value in keys.items()}
