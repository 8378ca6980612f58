"""python -m validation.gallery [NAME ...] redraws the pictures of docs/gallery.md."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).parent.parent / "docs"


def draw(name: str, folder: Path) -> None:
    for command in (
        ["init", name],
        ["run", f"{name}.toml", "--no-plot"],
        ["view", f"{name}_results", "--png", f"{name}.png"],
    ):
        subprocess.run([sys.executable, "-m", "panelflow", *command], cwd=folder, check=True)
    with Image.open(folder / f"{name}.png") as picture:
        picture.thumbnail((720, 720))
        picture.convert("RGB").save(DOCS / "images" / "gallery" / f"{name}.jpg", quality=85)


if __name__ == "__main__":
    listed = re.findall(r"gallery/(\w+)\.jpg", (DOCS / "gallery.md").read_text("utf-8"))
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or listed:
            draw(name, Path(scratch))
