"""How soon `tcad explore` shows new curves, timed in Chromium: python -m benchmarks.live_page [DECK [SLIDER]]

The clock runs in the page, from a key press on a slider to the frame after the first plot has been painted anew.
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

import psutil

from tests.explore.browser import FIND, Browser, served

MOVES, DRAG_STEPS = 30, 60

# Presses the key `count` times, a frame apart, and gives the time from the last press until its curves are on screen.
TIMED = """
const [name, count, key, done] = arguments
const handle = view(name).shadow_el.querySelector(".noUi-handle")
const plot = view("figures").parent.child_views[0], source = model(plot.model.name + " now")
const frame = () => new Promise(requestAnimationFrame)
let pressed, painted, updates = 0, fresh = false
const changed = () => { updates++; fresh = true }
const repainted = () => { if (fresh) { fresh = false; frame().then(() => painted = performance.now()) } }
source.properties.data.change.connect(changed)
plot.repainted.connect(repainted)
;(async () => {
  for (let k = 0; k < count; k++) {
    await frame()
    pressed = performance.now()
    handle.dispatchEvent(new KeyboardEvent("keydown", {key}))
  }
  while (!(painted > pressed && performance.now() - painted > 700)) await new Promise(go => setTimeout(go, 50))
  source.properties.data.change.disconnect(changed)
  plot.repainted.disconnect(repainted)
  done([(painted - pressed) / 1000, updates])
})()
"""


def main(deck: str = "decks/npn.yaml", slider: str = "doping.base.peak") -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        served(Path(deck).resolve(), folder) as (process, address),
        Browser(Path(folder) / "profile") as browser,
    ):
        browser.open(address)
        server = psutil.Process(process.pid)

        def press(count: int, key: str) -> tuple[float, int]:
            return browser.driver.execute_async_script(FIND + TIMED, slider, count, key)

        press(1, "ArrowRight")
        before = sum(server.cpu_times()[:2])
        times = sorted(press(1, "ArrowRight")[0] for _ in range(MOVES))
        cpu = (sum(server.cpu_times()[:2]) - before) / MOVES
        print(f"one move: median {statistics.median(times):.3f} s, from {times[0]:.3f} to {times[-1]:.3f} s")
        print(f"the server's CPU time for a move: {cpu:.3f} s")
        press(MOVES, "ArrowLeft")
        lag, updates = press(DRAG_STEPS, "ArrowRight")
        print(f"a drag of {DRAG_STEPS} steps: {updates} updates, the last {lag:.3f} s after the last step")
        print(f"load average: {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
