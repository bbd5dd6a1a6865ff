import csv

import pytest
from playwright.sync_api import expect

from tests.browser.teaching import button, visit_and_return

pytestmark = pytest.mark.browser

# On a fresh machine the worker first compiles the solver.
COMPILING_MS = 300_000


def test_a_table_runs_in_the_background_and_keeps_its_results_when_cancelled(page, app_url):
    page.goto(app_url + "/experiments?table=4")
    expect(page.get_by_role("cell", name="1,298,847")).to_be_visible()
    page.get_by_role("spinbutton", name="Instances per point").fill("100")
    button(page, "Run").click()
    expect(button(page, "Cancel")).to_be_visible()
    visit_and_return(page, "Experiments")
    expect(page.get_by_text("of 1100 searches done")).to_be_visible(timeout=COMPILING_MS)
    button(page, "Cancel").click()
    expect(page.get_by_text("You cancelled this run. The results hold")).to_be_visible()
    with page.expect_download() as started:
        button(page, "CSV").click()
    first = next(csv.DictReader(started.value.path().read_text().splitlines()))
    assert first["paper_nodes"] == "344" and 1 <= int(first["proven"]) < 100
    expect(page.locator("tbody tr").first).to_contain_text(f"{float(first['mean_nodes']):,.0f}")
