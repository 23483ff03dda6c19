"""`tcad explore` as a process, and its page in Chromium."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server --window-size=1340,940"
)
# Bokeh's widgets live in shadow trees, which selectors do not enter.
FIND = """
const model = name => Bokeh.documents[0].get_model_by_name(name)
const view = name => Bokeh.index.find_one(model(name))
"""


@contextmanager
def served(deck, folder, **environment):
    """Yields the process and the page's address."""
    command = [sys.executable, "-m", "tcad", "explore", str(deck), "--port", "0", "--no-browser"]
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(30)
            finally:
                process.kill()


class Browser:
    def __init__(self, profile):
        from selenium import webdriver

        options = webdriver.ChromeOptions()
        options.binary_location = CHROMIUM
        for flag in (*FLAGS.split(), f"--user-data-dir={profile}"):
            options.add_argument(flag)
        options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        self.driver = webdriver.Chrome(options, webdriver.ChromeService(DRIVER))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()

    def run(self, script, *arguments):
        return self.driver.execute_script(FIND + script, *arguments)

    def until(self, condition):
        from selenium.common import JavascriptException
        from selenium.webdriver.support.ui import WebDriverWait

        return WebDriverWait(self.driver, 120, 0.05, [JavascriptException]).until(lambda _: condition())

    def open(self, address):
        self.driver.get(address)
        self.until(lambda: self.run("return view('Bands').has_finished()"))

    def element(self, name, selector):
        return self.run("return view(arguments[0]).shadow_el.querySelector(arguments[1])", name, selector)

    def text(self, name, selector="div"):
        script = "return view(arguments[0]).shadow_el.querySelector(arguments[1]).textContent"
        return self.run(script, name, selector)

    def drag(self, name, pixels):
        """Move a slider's handle with the mouse."""
        from selenium.webdriver import ActionChains

        handle = self.element(name, ".noUi-handle")
        ActionChains(self.driver, 20).click_and_hold(handle).move_by_offset(pixels, 0).release().perform()
