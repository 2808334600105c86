"""Runs the studies of some pages of benchmarks/, and writes those pages and their index."""

import argparse
import datetime
import os
import platform
import re
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomllib

HOME = Path(__file__).parents[3]
MEASURED = "Measured "
INDEX = """# Benchmarks

`bin/benchmark record NAME` runs a page's commands, and writes the page. The methods are in
[`src/bench/pages.toml`](../src/bench/pages.toml). `bin/benchmark --help` lists the studies, which
only print their tables.

The public data is not in the repository: `--data` names its folder. Accuracy is the adjusted Rand
index unless a page says otherwise: 1 for the true classes, and 0 for chance. Timings on a shared
machine vary by a third between runs, so compare figures only within a table.

| Page | Name | Measured |
|---|---|---|
"""


def output(*command: str) -> str:
    done = subprocess.run(command, cwd=HOME, capture_output=True, text=True, check=True)
    return (done.stdout + done.stderr).strip()


def processor() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    name = re.search(r"model name\s*: (.*)", text)
    vectors = " with AVX-512" if "avx512f" in text else " with AVX2" if "avx2" in text else ""
    return (name[1] if name else platform.machine()) + vectors


def revision() -> str:
    try:
        changed = output("git", "status", "--porcelain", "--", "src/main")
        commit = output("git", "rev-parse", "--short", "HEAD")
    except (OSError, subprocess.CalledProcessError):
        return "an unknown commit"
    return f"commit `{commit}`{' with changes' if changed else ''}"


def circumstances() -> str:
    java = (
        os.path.join(os.environ["JAVA_HOME"], "bin/java") if "JAVA_HOME" in os.environ else "java"
    )
    spark = re.findall(r"<spark.version>(.*?)<", (HOME / "pom.xml").read_text())[0]
    return (
        f"{MEASURED}at {revision()}, on {datetime.date.today()}. Hardware: {os.cpu_count()} cores"
        f" of {processor()}; {output(java, '-version').splitlines()[0]}; Spark {spark}."
    )


def printed(command: str) -> str:
    """What a command prints, which is also shown as it comes."""
    with subprocess.Popen(
        ["bash", "-c", command], cwd=HOME, stdout=subprocess.PIPE, text=True
    ) as p:
        lines = []
        for line in p.stdout or []:
            print(line, end="", flush=True)
            lines.append(line)
    if p.returncode != 0:
        sys.exit(f"`{command}` failed, so its page was left as it was.")
    return "".join(lines).strip()


def page(entry: Mapping[str, Any]) -> str:
    commands = "\n".join(entry["commands"])
    head = [
        f"# {entry['title']}",
        circumstances(),
        entry["method"].strip(),
        f"```sh\n{commands}\n```",
    ]
    return "\n\n".join([*head, *map(printed, entry["commands"])]) + "\n"


def index(entries: Mapping[str, Any], folder: Path) -> str:
    rows = []
    for name, entry in entries.items():
        file = folder / f"{name}.md"
        when = re.search(rf"^{MEASURED}(.*?)\. ", file.read_text(), re.M) if file.exists() else None
        if when:
            rows.append(f"| [{entry['title']}]({file.name}) | `{name}` | {when[1]} |\n")
    return INDEX + "".join(rows)


def record(names: list[str], entries: Mapping[str, Any], folder: Path) -> None:
    for name in names:
        (folder / f"{name}.md").write_text(page(entries[name]))
        (folder / "README.md").write_text(index(entries, folder))


def main() -> None:
    entries = tomllib.loads((HOME / "src/bench/pages.toml").read_text())
    parser = argparse.ArgumentParser(prog="bin/benchmark record", description=__doc__)
    parser.add_argument("names", nargs="+", choices=[*entries, "all"], help="all takes hours")
    names = parser.parse_args().names
    record(list(entries) if "all" in names else names, entries, HOME / "benchmarks")


if __name__ == "__main__":
    main()
