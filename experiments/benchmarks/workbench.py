"""The time from an edit in the workbench to its results on the page. Needs Chromium.

A page times itself, from the input event to the first frame in which the result is drawn. Each edit
gives a new rate, so that nothing is reused. Name some bundled cases to measure those.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import Page, sync_playwright

from experiments.benchmarks.process import SIFOPT
from experiments.benchmarks.report import print_machine, print_table, verdict

#: The seconds within which a case should show its new front.
TARGETS = {"hipps": 1.0}
EDITS = 10
_FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
_TIMER = """() => {
    const frame = () => new Promise(requestAnimationFrame);
    const until = async (holds) => { while (!holds()) await frame(); };
    const has = (selector) => document.querySelector(selector);
    const chart = has(".plot .chart"), drawn = chart.data;
    window.timed = new Promise((done) => addEventListener("input", async ({ timeStamp }) => {
        const when = async (holds) => {
            await until(holds);
            await frame();
            return (performance.now() - timeStamp) / 1000;
        };
        await until(() => has(".stale"));
        done(Promise.all([
            when(() => has("#today .top b")),
            when(() => !has(".stale") && chart.data !== drawn),
        ]));
    }, { once: true, capture: true }));
}"""


@contextmanager
def opened(case: str) -> Iterator[Page]:
    """A new workbench on a bundled case, in a window of a laptop's size."""
    command = [*SIFOPT, "workbench", case, "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server,
    ):
        try:
            assert server.stdout
            with sync_playwright() as playwright:
                path = shutil.which("chromium") or shutil.which("chromium-browser")
                browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.goto(server.stdout.readline().strip())
                yield page
        finally:
            server.terminate()


def edits(page: Page) -> Iterator[tuple[float, float]]:
    """For each edit to the last component's rate, the seconds to today's PFD and to the front."""
    page.locator(".chip.component:not([aria-hidden])").last.click()
    for count in range(EDITS):
        page.locator("#slips").wait_for()
        page.wait_for_timeout(500)  # as a reader would, while the last charts are drawn
        page.evaluate(_TIMER)
        page.locator("input[name=lambda_du]").fill(f"{2000 + 50 * count} FIT")
        today, front = page.evaluate("timed")
        yield today, front


def _row(case: str) -> list[str]:
    with opened(case) as page:
        todays, fronts = zip(*edits(page), strict=True)
    times = [f"{median(s):.2f} s ({min(s):.2f} to {max(s):.2f})" for s in (todays, fronts)]
    target = TARGETS.get(case)
    aim = f"{target:g} s: {verdict(median(fronts) <= target)}" if target else "none"
    return [f"`{case}`", *times, aim]


def main() -> None:
    """Print the table."""
    print_machine("nicegui")
    cases = sys.argv[1:] or ["hipps", "hipps-full"]
    print_table(["Study", "Today's PFD", "The front", "Target"], list(map(_row, cases)))


if __name__ == "__main__":
    main()
