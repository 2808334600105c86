import os
import shutil

import pytest
from playwright.sync_api import sync_playwright
from pyspark.ml.feature import VectorAssembler
from robustmix.ml import TClust

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "<img src=x onerror=alert(1)>"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.mark.skipif(CHROMIUM is None and "CI" not in os.environ, reason="needs Chromium")
def test_a_browser_draws_every_chart_and_logs_no_error(spark, tmp_path):
    table = spark.range(600).selectExpr(f"randn(1) + id % 2 * 9 AS `{NAME}`", "randn(2) AS b")
    data = VectorAssembler(inputCols=[NAME, "b"], outputCol="features").transform(table)
    report = TClust(kCandidates=[1, 2, 3], trimCandidates=[0.05, 0.1]).fit(data).report()
    assert report._repr_html_() == report.html
    report.save(tmp_path / "report.html")
    with pytest.raises(FileExistsError):
        report.save(tmp_path / "report.html")

    problems, requests = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE).new_page()
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error.message))
        page.on("request", lambda request: requests.append(request.url))
        page.goto((tmp_path / "report.html").as_uri())
        charts = page.locator("svg").all()
        assert [chart.get_attribute("aria-label") for chart in charts] == [
            "Clusters and outliers",
            "Uncertainty",
            "Distances",
            "BIC and ICL against k",
            "Trimming curves",
            "Convergence",
        ]
        assert all(chart.bounding_box()["height"] > 100 for chart in charts)
        assert page.locator("#clusters circle").count() == 570
        assert NAME in page.locator("#clusters svg").text_content()
        assert page.locator("img").count() == 0
        assert NAME in page.locator("#profiles").text_content()
        assert NAME in page.locator("#rules pre").text_content()
        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert problems == []
    assert requests == [(tmp_path / "report.html").as_uri()]
