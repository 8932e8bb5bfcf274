import csv
import hashlib
import json
import os
import shutil
from urllib.parse import unquote, urldefrag, urlparse

import pytest
import yaml
from playwright.sync_api import sync_playwright

HOSTILE = "<script>alert(1)</script> costs $5_{a$ {{ 1 }} `x` | *y*"


@pytest.fixture
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    executable = next(found, None)
    if executable is None:
        assert not os.environ.get("CI"), "CI needs Chromium; .ci/run installs it"
        pytest.skip("no Chromium on PATH, so the report was not opened in a browser")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=executable).new_page()
        page.problems = []
        page.on("console", lambda m: m.type == "error" and page.problems.append(m.text))
        page.on("pageerror", lambda error: page.problems.append(str(error)))
        page.on("dialog", lambda dialog: (page.problems.append("a script ran"), dialog.dismiss()))
        page.on("requestfailed", lambda request: page.problems.append(request.url))
        page.route("http*://**", lambda route: route.abort())
        yield page


def visit_every_page(page, folder):
    """Follow all links from the index, on a phone's screen. Returns the pages reached."""
    page.set_viewport_size({"width": 375, "height": 700})
    pending, anchors, links = [(folder / "index.html").as_uri()], {}, set()
    while pending:
        if (url := pending.pop()) in anchors:
            continue
        page.goto(url)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), url
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), url
        anchors[url] = page.eval_on_selector_all("[id]", "all => all.map(e => e.id)")
        found = page.eval_on_selector_all("a, img", "all => all.map(e => e.href ?? e.src)")
        links |= set(found)
        pending += [urldefrag(link).url for link in found if urlparse(link).path.endswith(".html")]
    for link in links:
        url, fragment = urldefrag(link)
        assert url.startswith(folder.as_uri()) and os.access(
            unquote(urlparse(url).path), os.R_OK
        ), link
        assert not fragment or fragment in anchors[url], link
    assert page.problems == []
    return set(anchors)


def test_the_report_is_whole_after_zipping_and_asks_for_nothing_outside(built, browser, tmp_path):
    archive = shutil.make_archive(tmp_path / "mailed", "zip", built / "results/report")
    shutil.unpack_archive(archive, tmp_path / "opened")
    reached = visit_every_page(browser, tmp_path / "opened")
    assert reached == {file.as_uri() for file in (tmp_path / "opened").rglob("*.html")}


def test_claims_can_be_filtered_by_verdict(built, browser):
    verdicts = built.table("claims.csv").query("paper == 'paraiba'")["verdict"]
    browser.goto((built / "results/report/index.html").as_uri())
    browser.click("a[href='paraiba/index.html#only-contradicted']")
    browser.wait_for_load_state()
    shown = browser.locator(".claim:visible")
    assert shown.count() == (verdicts == "contradicted").sum() > 0
    browser.click("button[value='approximate']")
    assert set(browser.locator(".claim:visible .badge").all_inner_texts()) == {"≈ approximate"}
    browser.click("button[value='']")
    assert shown.count() == len(verdicts)
    assert browser.problems == []


def test_a_failing_build_leads_with_the_failure_and_keeps_text_as_text(project, browser):
    project.add_paper(f"  c: {{where: '@here', statement: '=1+1 {HOSTILE}', holds: beta > 1}}")
    project.edit("data/papers/tiny/paper.yaml", "title: One run", f"title: '{HOSTILE}'")
    project.edit("data/papers/tiny/paper.yaml", "title: Tiny", f"title: '{HOSTILE}'")
    project.edit("data/papers/tiny/paper.yaml", "citation: None", f"citation: '{HOSTILE}'")
    assert project.snakemake("--config", "papers=[tiny]").returncode != 0

    visit_every_page(browser, project / "results/report")
    browser.goto((project / "results/report/index.html").as_uri())
    assert browser.inner_text("main").startswith("✗ The gate failed")
    assert browser.locator("#failure img.diff").count() == 1
    for page in ("index.html", "tiny/index.html", "tiny/notebooks/paper.html"):
        browser.goto((project / f"results/report/{page}").as_uri())
        assert HOSTILE in browser.inner_text("main")
    svg = project.read("results/tiny/figures/fig1.svg")
    assert "<script" not in svg and 'id="DejaVuSans-Bold-' in svg and "costs $5_{a$" in svg
    (row,) = csv.DictReader(project.read("results/claims.csv").splitlines())
    assert (row["where"], row["statement"]) == ("'@here", f"'=1+1 {HOSTILE}")


def test_snakemakes_own_report_has_captions_and_categories(rebuilt):
    done = rebuilt.snakemake("--report", "own.html")
    assert done.returncode == 0, done.stderr
    page = rebuilt.read("own.html")
    assert "Boosters move most of the population" in page and "Verdicts" in page


def test_the_manifest_holds_true_checksums(built):
    manifest = json.loads(built.read("results/manifest.json"))
    assert {"data/papers/sirp/claims.yaml", "notebooks/sirp.ipynb"} <= set(manifest["inputs"])
    assert {"results/claims.csv", "results/sirv/figures/fig4.pdf"} <= set(manifest["outputs"])
    for name, digest in manifest["outputs"].items():
        assert hashlib.sha256((built / name).read_bytes()).hexdigest() == digest, name
    assert manifest["seed"] == 2020 and "scipy" in manifest["packages"]


def test_the_codecheck_list_names_real_files_and_no_checker(built):
    codecheck = yaml.safe_load(built.read("results/codecheck.yml"))
    assert set(codecheck) == {"version", "manifest"} and len(codecheck["manifest"]) > 92
    assert all((built / f"results/{entry['file']}").exists() for entry in codecheck["manifest"])
