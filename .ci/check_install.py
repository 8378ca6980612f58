"""Installs from a wheel and from a git URL, and runs `init` and `run` away from the checkout."""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def python(*arguments: object, cwd: Path = ROOT, **environment: str) -> str:
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def try_out(source: str, folder: Path, example: str, locked: bool) -> None:
    site, work = folder / "site", folder / "work"
    work.mkdir(parents=True)
    python("-m", "pip", "install", "-q", "--no-deps", "--no-compile", "--target", site, source)
    environment = {"PYTHONPATH": str(site)}
    if locked:
        # Permissions do not bind root, so files stand where each cache folder would go.
        for package in [path.parent for path in site.rglob("__init__.py")]:
            (package / "__pycache__").touch()
        (folder / "home").touch()
        homes = ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "USERPROFILE")
        environment |= dict.fromkeys(homes, str(folder / "home" / "none"))
    found = python("-c", "import panelflow; print(panelflow.__file__)", cwd=work, **environment)
    assert str(site) in found, found
    python("-m", "panelflow", "init", example, cwd=work, **environment)
    said = python(
        "-m", "panelflow", "run", f"{example}.toml", "--out", "out", cwd=work, **environment
    )
    assert "Compiling" in said and ("NUMBA_CACHE_DIR" in said) == locked, said
    python("-m", "panelflow", "report", "out", cwd=work, **environment)
    assert (work / "out" / "summary.png").exists() and (work / "out" / "report.html").exists()
    print(f"Installed and ran {example}" + " with no writable cache or home" * locked)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        python("-m", "build", "--outdir", scratch)
        wheel, git = str(next(Path(scratch).glob("*.whl"))), f"git+{ROOT.as_uri()}"
        with ThreadPoolExecutor() as pool:
            trials = [
                pool.submit(try_out, wheel, Path(scratch, "wheel"), "launch", locked=True),
                pool.submit(try_out, git, Path(scratch, "git"), "wigley", locked=False),
            ]
        for trial in trials:
            trial.result()
