import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture
def browser():
    """A page of Chromium with no network, which lists what goes wrong in its `problems`."""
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
