"""Runs the notebooks, the Zeppelin note and the README's snippets as they are written."""

import json
import re
import subprocess
import sys
import textwrap

import nbformat
import pytest
import robustmix
from nbclient import NotebookClient

pytestmark = pytest.mark.long


def run(command, folder, **more):
    result = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, check=False, **more
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def snippets(root, language, page="README.md"):
    return re.findall(rf"```{language}\n(.*?)```", (root / page).read_text(), re.DOTALL)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("first-fit", "Clusters and outliers"),
        ("choosing", "Trimming curves"),
        ("amounts", "The rules give"),
        ("pipeline-and-stream", "Scored 600 rows"),
        ("keeping-current", "Batches taken in: [0, 1, 2, 3], each once"),
    ],
)
def test_notebook_runs(root, tmp_path, name, shown):
    notebook = nbformat.read(root / "notebooks" / f"{name}.ipynb", as_version=4)
    NotebookClient(notebook, timeout=1200, startup_timeout=1200).execute(cwd=tmp_path)
    assert shown in json.dumps([cell.get("outputs") for cell in notebook.cells])


def test_zeppelin_paragraphs_run_in_the_spark_shell(root, tmp_path):
    note = json.loads((root / "notebooks/first-fit.zpln").read_text())
    texts = [paragraph["text"] for paragraph in note["paragraphs"]]
    script = "\n".join(text.removeprefix("%spark\n") for text in texts if text.startswith("%spark"))
    output = run(["spark-shell", "--jars", robustmix.jar_path()], tmp_path, input=script + "\n")
    assert not re.search(r"\berror:|Exception", output), output
    assert "Chose k = 3" in output
    assert "%html <!DOCTYPE html>" in output
    assert "The clusters are stable" in output
    assert re.search(r"\|family\| *\d+\| *2\|", output), output


def test_readme_command_prints_what_it_shows(root, tmp_path):
    for name in ("bin", "examples"):
        (tmp_path / name).symlink_to(root / name)
    command = snippets(root, "sh")[0].splitlines()[0]
    assert run(["bash", "-c", command], tmp_path).startswith(snippets(root, "text")[0])
    assert (tmp_path / "results/report.html").is_file()


def test_recipes_run(root, tmp_path):
    program = "\n".join(snippets(root, "python", "docs/recipes.md"))
    assert run([sys.executable, "-c", program + "print('done')"], tmp_path).endswith("done\n")


@pytest.mark.parametrize(
    ("page", "shown"),
    [
        ("segmenting", ["The clusters are stable", "S-0001"]),
        ("anomalies", ["C-0400", "is expected"]),
        ("later-data", ["spend", "100", "Took in"]),
        ("groups", ["family", "S-0"]),
    ],
)
def test_the_example_of_a_guide_runs(root, tmp_path, page, shown):
    (tmp_path / "examples").symlink_to(root / "examples")
    [program] = snippets(root, "python", f"docs/{page}.md")
    printed = run([sys.executable, "-c", program], tmp_path)
    assert [text for text in shown if text not in printed] == [], printed


def test_the_examples_of_serving_run_and_agree(root, tmp_path):
    for name in ("bin", "examples", "target"):
        (tmp_path / name).symlink_to(root / name)
    page = "docs/serving.md"
    (tmp_path / "Serve.java").write_text(snippets(root, "java", page)[0])
    in_java = run(["bash", "-ec", "".join(snippets(root, "sh", page))], tmp_path)
    programs = snippets(root, "python", page)
    in_sql, in_onnx = (run([sys.executable, "-c", each], tmp_path) for each in programs)
    assert in_java.splitlines()[-1] == in_sql.strip() == in_onnx.strip() == "0 1.06"


def test_readme_python_runs(root, tmp_path):
    (tmp_path / "examples").symlink_to(root / "examples")
    assert "M-0" in run([sys.executable, "-c", snippets(root, "python")[0]], tmp_path)


def test_readme_java_runs_in_its_own_maven_project(root):
    project = root / "examples/java"
    source = (project / "src/main/java/example/FirstFit.java").read_text()
    assert textwrap.indent(snippets(root, "java")[0], "    ") in source
    assert "M-0" in run(["mvn", "-q", "-f", project, "compile", "exec:exec"], root)
