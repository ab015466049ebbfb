// Prints how long the page's own thread is ever kept busy. Run it with node, after `scripts/web --test`.
//
// No picture is drawn, so that a software driver does not take the cores.

import { launch, withoutPictures } from "./harness.js";

const browser = await launch();
const visitor = await browser.visitor({
  viewport: { width: 1280, height: 720 },
  before: [withoutPictures, noteLongTasks],
});
const { page } = visitor;

/** The browser tells of each task that takes over 50 ms. */
function noteLongTasks() {
  window.stalls = [];
  new PerformanceObserver((list) => stalls.push(...list.getEntries().map(({ duration }) => duration))).observe({
    type: "longtask",
  });
}

async function measure(what, act) {
  const started = Date.now();
  await act();
  const stalls = await page.evaluate(() => stalls.splice(0));
  console.log(
    `| ${what} | ${((Date.now() - started) / 1000).toFixed(1)} s | ${stalls.length} | ${stalls.length ? `${Math.max(...stalls)} ms` : ""} |`,
  );
}

const SETTLED = /Refining|Tracing|Live water|Converged/;

console.log("| doing | time | tasks over 50 ms | the longest |\n|---|--:|--:|--:|");
await measure("loading the start scene", () => visitor.open().then(() => visitor.until("status", SETTLED)));
for (const name of ["porcelain", "deep-cove", "deep-temple"]) {
  const open = () => page.evaluate((name) => (location.hash = name), name);
  await measure(`opening \`${name}\``, () => visitor.through(/Compiling|Moving/, SETTLED, open));
}
await measure("diving on from there", async () => {
  await page.mouse.move(450, 350);
  await page.keyboard.down("v");
  await page.waitForTimeout(10_000);
  await page.keyboard.up("v");
});
await visitor.leave();
await browser.close();
