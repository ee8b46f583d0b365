"""Reads the built manual in Chromium, from files and with no network. `make docs-test` runs it."""

import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

SITE = Path(__file__).resolve().parents[2] / "build/site"


@pytest.fixture(scope="module")
def browser():
    driver = shutil.which("chromedriver")
    assert driver, "chromedriver is missing; install chromium and chromium-driver"
    options = webdriver.ChromeOptions()
    options.add_argument("--headless")
    options.add_argument("--window-size=1400,1000")
    options.add_argument("--no-sandbox")  # which root, as in a container, cannot have
    options.add_argument("--disable-dev-shm-usage")
    options.add_argument("--no-proxy-server")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


@pytest.mark.parametrize(
    ("words", "page"), [("hosing chirp", "tutorial-hosing.html"), ("RunOptions", "cpp-api.html")]
)
def test_the_search_leads_to_a_page(browser, words, page):
    browser.get((SITE / "index.html").as_uri())
    browser.find_element(By.NAME, "query").send_keys(words)
    link = f".md-search-result__item > a[href*='{page}']"
    wait = WebDriverWait(browser, 30, poll_frequency=0.1)
    wait.until(lambda b: [a for a in b.find_elements(By.CSS_SELECTOR, link) if a.text])[0].click()
    wait.until(lambda b: urlsplit(b.current_url).path.endswith(page))
    assert words.split()[-1] in browser.find_element(By.TAG_NAME, "article").text
    assert browser.get_log("browser") == []


def test_every_page_has_its_equations_and_pictures(browser):
    """A file that is missing, or that would come from the network, leaves an error in the log."""
    typeset = 0
    for page in sorted(SITE.glob("*.html")):
        if page.name == "404.html":
            continue
        browser.get(page.as_uri())
        equations, good, prose = browser.execute_script("""
            const count = (selector) => document.querySelectorAll(selector).length;
            const article = document.querySelector("article").cloneNode(true);
            article.querySelectorAll("code, .arithmatex").forEach((part) => part.remove());
            return [count(".arithmatex"), count(".arithmatex .katex"), article.textContent];
        """)
        assert good == equations, page.name
        assert "$" not in prose and "|---" not in prose, page.name
        assert browser.get_log("browser") == [], page.name
        typeset += good
    assert typeset > 10
