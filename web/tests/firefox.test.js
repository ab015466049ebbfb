// The page in Firefox, which draws it with wgpu on lavapipe.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { launchFirefox } from "./firefox.js";
import { difference, OUTPUT, readPng, tidemarch } from "./harness.js";

const browser = await launchFirefox();
after(() => browser.close());

/** The hash of `body {}`. Playwright adds that style for each screenshot, and the page's policy refuses it. */
const PLAYWRIGHTS_STYLE = /sha256-YjaKGiklmzC6wjXA513HAMmzus8VE61XCOT/;
const viewport = { width: 320, height: 200 };

/** What the page shows once it is at rest, against the desktop's picture of the same scene, in levels of 255. */
async function apartFromTheDesktop(visitor, name) {
  await visitor.until("status", /Converged/);
  await visitor.until("notices", /^$/);
  await visitor.frames(10);
  const desktops = join(OUTPUT, `${name}-desktop.png`);
  tidemarch("render", name, "-o", desktops, "--size", `${viewport.width}x${viewport.height}`);
  return difference(await visitor.screenshot(`${name}-firefox`), readPng(desktops));
}

test("Firefox shows the desktop's picture, and a drag turns it", async () => {
  const visitor = await browser.visitor({ viewport });
  const { page } = visitor;
  await visitor.open("#menger");
  await visitor.press("h", "Space");
  assert.ok((await apartFromTheDesktop(visitor, "menger")) < 0.2);
  await visitor.through(/Moving/, /Converged/, async () => {
    await page.mouse.move(100, 100);
    await page.mouse.down();
    await page.mouse.move(160, 110, { steps: 8 });
    await page.mouse.up();
  });
  assert.ok((await apartFromTheDesktop(visitor, "menger")) > 5);
  await visitor.through(/Compiling/, /Converged/, () => page.evaluate(() => (location.hash = "deep-temple")));
  assert.ok((await apartFromTheDesktop(visitor, "deep-temple")) < 0.5);
  await visitor.leave(PLAYWRIGHTS_STYLE);
});

test("Firefox is prompted while work is under way, and left alone at rest", async () => {
  const count = () => {
    if (!navigator.gpu) return;
    const { submit } = GPUQueue.prototype;
    window.prompts = 0;
    GPUQueue.prototype.submit = function (buffers) {
      prompts += [...buffers].length === 0;
      submit.call(this, buffers);
    };
  };
  const visitor = await browser.visitor({ viewport, before: [count] });
  const prompts = () => visitor.page.evaluate(() => window.prompts);
  await visitor.open("#menger");
  await visitor.until("status", /Converged/);
  assert.ok((await prompts()) > 10);
  for (let [tries, before] = [0, -1]; before !== (await prompts()); tries++) {
    assert.ok(tries < 100, "it is never left alone");
    before = await prompts();
    await visitor.page.waitForTimeout(1000);
  }
  await visitor.leave();
});
