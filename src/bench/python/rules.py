"""The rules of ordinary tables, beside scikit-learn's tree of as many leaves, and in DuckDB."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import duckdb
import pandas as pd
from sklearn.model_selection import KFold, cross_val_score
from sklearn.tree import DecisionTreeClassifier

ROOT = Path(__file__).parents[3]


def measure(table: Path, k: int, folder: Path) -> list[str]:
    flags = ["--method", "adaptive", "--categorical", "auto", "--k", str(k), "--quiet", "--json"]
    command = [str(ROOT / "bin/robustmix"), "fit", str(table), *flags, "--output", str(folder)]
    summary = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    rules = summary["rules"]
    rows = pd.read_csv(folder / "predictions.csv")
    tree = DecisionTreeClassifier(max_leaf_nodes=len(rules["leaves"]), random_state=1)
    folds = KFold(4, shuffle=True, random_state=1)
    peer = cross_val_score(
        tree, pd.get_dummies(rows[summary["columns"]]), rows["prediction"], cv=folds
    )
    with duckdb.connect() as database:
        database.register("scored", rows)
        query = f"SELECT avg(CAST(prediction = {rules['duckdbSql']} AS INT)) FROM scored"
        in_sql = database.sql(query).fetchall()[0][0]
    shares = [f"{100 * share:.1f}" for share in (rules["agreement"], peer.mean(), in_sql)]
    return [table.name.partition(".")[0], str(len(rules["leaves"])), *shares]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared/data/business")
    parser.add_argument("--k", type=int, default=5)
    arguments = parser.parse_args()
    print("| Data | Leaves | Stated, % | scikit-learn, % | In DuckDB, % |\n|---|---|---|---|---|")
    for table in sorted(arguments.data.iterdir()):
        with tempfile.TemporaryDirectory() as folder:
            cells = measure(table, arguments.k, Path(folder) / "out")
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
