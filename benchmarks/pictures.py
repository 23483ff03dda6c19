"""Redraws the pictures of the README and the manual: python -m benchmarks.pictures

The screenshots need Chromium and its driver. benchmarks.validation_page draws the pictures of docs/validation.md.
"""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import tcad
from tcad.views import plots
from tcad.views.plots.ticks import move_prefixes_to_labels
from tests.explore.browser import Browser, served

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"


def block(page: str, containing: str) -> str:
    """The first code block of a page that holds this text."""
    return next(code for code in re.findall(r"```\w+\n(.*?)```", (ROOT / page).read_text(), re.S) if containing in code)


def store(source: str, name: str) -> None:
    Image.open(source).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(IMAGES / name, optimize=True)


def draw_curves() -> None:
    results, figure = tcad.run("npn.yaml"), Figure(figsize=(12, 10), layout="constrained")
    doping, gain, output, breakdown = figure.subplots(2, 2).flat
    plots.plot_doping(results, doping, junctions=True)
    plots.plot_beta(results, "gummel", gain)
    move_prefixes_to_labels(plots.plot_output(results, "output", output))
    plots.plot_breakdown(results, "bvceo", breakdown)
    figure.savefig(IMAGES / "npn.png", dpi=80, metadata={"Software": None})

    Path("diode.yaml").write_text(block("docs/tutorial.md", "diode.yaml\n"))
    tcad.run("diode.yaml").save("diode.h5")
    exec(block("docs/tutorial.md", "plot_cv"), {})
    store("cv.png", "tutorial_cv.png")


def take_screenshots(browser: Browser) -> None:
    browser.driver.set_window_size(1340, 1130)
    with served("npn.yaml", ".") as (_, address):
        browser.open(address)
        browser.drag("doping.base.peak", 10)
        browser.until(lambda: "MISSED" in browser.text("specs"))
        time.sleep(3)  # for the drag's last step
        browser.driver.save_screenshot("shot.png")
    store("shot.png", "explore.png")

    command = [sys.executable, "-m", "tcad", "datasheet", ROOT / "decks/small_signal_npn.yaml", "-o", "sheet.html"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    browser.driver.set_window_size(1350, 1950)
    browser.driver.get(Path("sheet.html").resolve().as_uri())
    browser.driver.save_screenshot("shot.png")
    store("shot.png", "datasheet.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("npn.yaml").write_text(block("README.md", "# npn.yaml"))
        draw_curves()
        with Browser(Path(folder) / "profile") as browser:
            take_screenshots(browser)


if __name__ == "__main__":
    main()
