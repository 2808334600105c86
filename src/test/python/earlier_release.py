"""A program of release 0.3.0. `save DIR` fits models; `load DIR` checks that they are the same."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import robustmix
from robustmix.ml import AdaptiveMixture, RobustMixtureModel

random = np.random.default_rng(1)
group = np.arange(1200) % 2
angle = random.uniform(0, 2 * np.pi, 1200)
TABLE = pd.DataFrame(
    {
        "x": random.normal(size=1200) + 3 * group,
        "spend": np.exp(random.normal(size=1200) + 2 * group),
        "member": random.random(1200) < 0.1 + 0.8 * group,
        "store": np.where(random.random(1200) < 0.8, 7 + group, 30),
        "plan": np.where(random.random(1200) < 0.2 + 0.6 * group, "basic", "plus"),
        "east": (1 + 3 * group) * np.cos(angle) + random.normal(scale=0.1, size=1200),
        "north": (1 + 3 * group) * np.sin(angle) + random.normal(scale=0.1, size=1200),
    }
)


def fitted():
    mixed = AdaptiveMixture(
        inputCols=["x", "spend", "member", "store", "plan"], categoricalCols=["store"]
    ).fit(TABLE[:600])
    rings = AdaptiveMixture(inputCols=["east", "north"], clusterShape="any").fit(TABLE)
    later = TABLE[600:].replace({"store": {30: 31}})
    return {"mixed": mixed, "rings": rings, "updated": mixed.update(later)}


def results(model):
    scored = model.transform(TABLE)
    assert abs(np.corrcoef(scored.prediction, group)[0, 1]) > 0.9
    return scored[["prediction", "outlier", "distance"]].to_numpy(float)


if __name__ == "__main__":
    action, folder = sys.argv[1], Path(sys.argv[2])
    robustmix.session("local[2]", {"spark.ui.enabled": "false"})
    if action == "save":
        for name, model in fitted().items():
            model.save(str(folder / name))
            np.save(folder / f"{name}.npy", results(model))
    else:
        for name in ("mixed", "rings", "updated"):
            model = RobustMixtureModel.load(str(folder / name))
            np.testing.assert_allclose(results(model), np.load(folder / f"{name}.npy"), rtol=1e-9)
            assert model.drift(TABLE).numRows == len(TABLE)
            results(model.update(TABLE))
