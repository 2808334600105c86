"""The docs' links, and the pages that bin/benchmark writes."""

import importlib.util
import re

import pytest
import tomllib


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere(root):
    broken = []
    for page in [root / "README.md", *root.glob("docs/*.md"), *root.glob("benchmarks/*.md")]:
        for link in re.findall(r"\]\(([^)]+)\)", page.read_text()):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_every_benchmark_has_its_page(root):
    names = tomllib.loads((root / "src/bench/pages.toml").read_text())
    assert {page.stem for page in root.glob("benchmarks/*.md")} == {"README", *names}


@pytest.fixture
def recorder(root):
    spec = importlib.util.spec_from_file_location("record", root / "src/bench/python/record.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def entry(*commands):
    return {"title": "Sums", "method": "By the shell.", "commands": list(commands)}


def test_a_page_has_its_method_hardware_and_tables(recorder, tmp_path):
    recorder.record(["sums"], {"sums": entry("echo '| 6 x 7 |' $((6 * 7))")}, tmp_path)
    page = (tmp_path / "sums.md").read_text()
    assert re.search(r"Hardware: \d+ cores of .*; Spark \d", page)
    assert "By the shell." in page
    assert page.endswith("| 6 x 7 | 42\n")
    assert "[Sums](sums.md) | `sums` | at " in (tmp_path / "README.md").read_text()


def test_a_failed_study_leaves_its_page_as_it_was(recorder, tmp_path):
    (tmp_path / "sums.md").write_text("earlier")
    with pytest.raises(SystemExit, match="failed"):
        recorder.record(["sums"], {"sums": entry("echo half", "false")}, tmp_path)
    assert (tmp_path / "sums.md").read_text() == "earlier"
