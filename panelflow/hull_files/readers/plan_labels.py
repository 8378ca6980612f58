"""What the labels of a boat plan's table say: which quantity, and of which line."""

import re
from functools import lru_cache

_QUANTITIES = {
    "y": r"(?:half|1/2)[-_ ]?(?:breadths?|beams?|widths?|b\b)|\bbreadths?\b|\bh[./]?bs?\b|\by\b",
    "z": r"\bheights?\b|\bh(?:g?ts?)\b|\bdepths?\b|\belevations?\b|\bz\b",
    "x": r"\bdist(?:ances?)?\b|\bpos(?:itions?)?\b|\blocations?\b|\bx\b",
}
_DATUM = (
    r"\b(?:above|below|from|off|aft of|abaft|f(?:or)?w(?:ar)?d of)(?: the)? [\w./]+(?: line)?"
    r"|[(\[].*?[)\]]"
)
_FILLER = (
    r"\b(?:of|at|to|the|in|and|lines?|offsets?|table|names?|points?|mm|cm|m|ft|feet|inch(?:es)?"
    r"|eighths|sixteenths|(?:milli|centi)?met(?:re|er)s?)\b"
)
_STATION = r"(?:stations?|sta|stn|st|frames?|fr|mou?lds?|sections?)(?![a-z])"
_LENGTH = (
    r"(?:(?<![\w-])-)?\d(?:[-.,/]?\d|'[- ]?\d| \d\d?/)*"
    r"""(?:['"]| ?(?:mm|cm|m|ft|feet|foot|in|inch|inches|metres|meters)\b)?"""
)
_KINDS = {
    "plane": r"^[-+]?\.?\d|\b(?:[dl]?wl|waterlines?|water|buttocks?|butt|btk|diag(?:onal)?s?)\b",
    "crown": r"crown|camber|cabin|(?:deck|sheer).*(?:cent(?:re|er)|\bcl\b)",
    "keel": r"keel|profile|stem|fairbody|cent(?:re|er) ?line|^cl$",
    "chine": r"chine|plank|strake|knuckle|lap\b|seam|garboard|bilge",
    "edge": r"rabbet|bottom",
    "sheer": r"sheer|shear|gunw|gunnel|deck|\brail",
}


def _plain(label: str) -> str:
    return re.sub(r"_|(?<=[a-z])(?=\d)", " ", label.lower())


@lru_cache(maxsize=1024)
def quantity_of(label: str) -> str | None:
    """ "x", "y" or "z"; None if it says none of them, or more than one."""
    label = _plain(label)
    found = [axis for axis, pattern in _QUANTITIES.items() if re.search(pattern, label)]
    if found:
        return found[0] if len(found) == 1 else None
    if re.search(r"\b(above|below|from( the)? (base|[dl]?wl|water))", label):
        return "z"
    if re.search(r"\b(from|off)( the)? (cent|c\.?/?l\b)", label):
        return "y"
    return "x" if re.search(r"\b(from|aft of|abaft|f(or)?w(ar)?d of) ", label) else None


@lru_cache(maxsize=1024)
def line_name(label: str) -> str:
    """What is left without the quantity, its datum and its unit."""
    label = re.sub("|".join([_DATUM, *_QUANTITIES.values()]), " ", _plain(label))
    return " ".join(re.findall(r"[^\W_]+(?:\.\d+)?", re.sub(_FILLER, " ", label)))


@lru_cache(maxsize=1024)
def kind_of(name: str) -> str | None:
    """A waterline, a buttock or a diagonal is a "plane"."""
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, name)), None)


@lru_cache(maxsize=1024)
def says_station(label: str) -> bool:
    return bool(re.search(rf"\b{_STATION}", _plain(label))) and "spac" not in label.lower()


def station_name(label: str) -> str:
    """ "Sta. 3", "#3" and "3.0" are one station, as are "2 1/2" and "2,5"."""
    name = re.sub(rf"^(?:{_STATION}\.?|no\b\.?|[# ])+", "", _plain(label)).replace(",", ".")
    if mixed := re.fullmatch(r"(?:(\d{1,3})[ -])?(\d)/([248])", name):
        return f"{int(mixed[1] or 0) + int(mixed[2]) / int(mixed[3]):g}"
    return f"{float(name):.9g}" if re.fullmatch(r"[-+]?\d*\.?\d+", name, re.ASCII) else name


def block_title(text: str) -> tuple[str, str] | None:
    """The station, and what follows it, in a title such as "Station 3, x = 1.5 m"."""
    title = re.fullmatch(
        rf"[# ]*{_STATION}[. :#]*(-?[\d.]*\d(?:,\d+| \d/\d)?|[a-z]|[af]p|stem|transom|bow|stern)"
        r"(?![\w./])[ ,:;(]*(.*)",
        text.lower(),
    )
    # A row that starts so and goes on with numbers is a station's row, and no title.
    if not title or len(re.findall(_LENGTH, title[2])) > 1:
        return None
    return station_name(title[1]), title[2]


def length_in(text: str) -> str:
    """The first length in it, with its unit; empty if there is none."""
    found = re.search(_LENGTH, text.lower())
    return found[0] if found else ""


def stated_spacing(remarks: str) -> str:
    """The length in a remark such as "Stations are 24 inches apart"."""
    for clause in re.split(r"\n|[.;,] (?=[a-z])", remarks.lower()):
        about = re.search(r"station|frame|mou?ld", clause)
        said = re.search(rf"(?:spac|interval)\D*({_LENGTH})|({_LENGTH}) (?:apart|on cent)", clause)
        if about and said:
            return said[1] or said[2]
    return ""


def speaks_of_lines(text: str) -> bool:
    """A quick test, which every plan's table passes and most other tables do not."""
    lines = "|".join(_KINDS[kind] for kind in ("keel", "chine", "sheer"))
    return bool(re.search(rf"{lines}|height|\b{_STATION}[\W_]*\d", text.lower()))


def runs_down(label: str) -> bool:
    return bool(re.search(r"\b(below|depths?)\b", _plain(label))) and "above" not in label.lower()


def runs_aft(label: str) -> bool | None:
    """Whether positions so labelled grow toward the stern; None if the label does not say."""
    label = _plain(label).replace(".", "")
    if re.search(r"\baft of|\babaft|from( the)? (bow|stem|fp)", label):
        return True
    return False if re.search(r"f(or)?w(ar)?d of|from( the)? (transom|stern|ap\b)", label) else None
