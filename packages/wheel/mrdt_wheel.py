"""Makes the wheel of packages/python with the command inside.

It is pip's build backend for the repository's root, and scripts/package runs it as
`mrdt_wheel.py COMMAND PLATFORM FOLDER`. It needs only the standard library, so pip fetches nothing to build with.
"""

import base64
import hashlib
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "packages" / "python"
COMMAND_IN_WHEEL = "mrdt/bin/mrdt"

# The Linux command is static, so it runs with any C library.
TAGS = {
    "linux-x64": ["manylinux_2_17_x86_64", "musllinux_1_1_x86_64"],
    "linux-arm64": ["manylinux_2_17_aarch64", "musllinux_1_1_aarch64"],
    "darwin-x64": ["macosx_14_0_x86_64"],
    "darwin-arm64": ["macosx_14_0_arm64"],
}


def metadata_files(project: dict[str, Any], tags: list[str]) -> dict[str, str]:
    groups = {"console_scripts": project.get("scripts", {}), **project.get("entry-points", {})}
    return {
        "METADATA": f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n"
        f"Summary: {project['description']}\nRequires-Python: {project['requires-python']}\n"
        + "".join(f"Requires-Dist: {needed}\n" for needed in project.get("dependencies", []))
        + "Description-Content-Type: text/markdown\n\n"
        + (PACKAGE / project["readme"]).read_text(encoding="utf-8"),
        "WHEEL": "Wheel-Version: 1.0\nGenerator: mrdt_wheel\nRoot-Is-Purelib: false\n"
        + "".join(f"Tag: py3-none-{tag}\n" for tag in tags),
        "entry_points.txt": "".join(
            f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in entries.items())
            for group, entries in groups.items()
        ),
    }


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(command: Path, platform: str, folder: Path) -> Path:
    project = tomllib.loads((PACKAGE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    release = f"{project['name']}-{project['version']}"
    sources = [*sorted(PACKAGE.glob("mrdt/**/*.py")), PACKAGE / "mrdt" / "py.typed"]
    files = {source.relative_to(PACKAGE).as_posix(): source.read_bytes() for source in sources}
    files[COMMAND_IN_WHEEL] = command.read_bytes()
    for name, text in metadata_files(project, TAGS[platform]).items():
        files[f"{release}.dist-info/{name}"] = text.encode()
    record = f"{release}.dist-info/RECORD"
    files[record] = ("".join(record_line(*file) for file in files.items()) + f"{record},,\n").encode()

    path = folder / f"{release}-py3-none-{'.'.join(TAGS[platform])}.whl"
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == COMMAND_IN_WHEEL else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """The hook that pip calls."""
    platform = subprocess.check_output([ROOT / "scripts" / "platform"], text=True).strip()
    with tempfile.TemporaryDirectory() as scratch:
        command = Path(scratch) / "mrdt"
        if status := subprocess.call([ROOT / "scripts" / "build-command", command]):
            sys.exit(status)
        return write_wheel(command, platform, Path(wheel_directory)).name


if __name__ == "__main__":
    print(write_wheel(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])))
