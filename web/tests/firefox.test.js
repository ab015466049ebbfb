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

/**
 * Waits until the page is at rest with a picture that `isRight`, given how many levels of 255 it is from the desktop's
 * picture of `name`. A passing status would not do: Firefox may paint no frame while it lasts.
 */
async function untilPicture(visitor, name, isRight) {
  const desktops = join(OUTPUT, `${name}-desktop.png`);
  tidemarch("render", name, "-o", desktops, "--size", `${viewport.width}x${viewport.height}`);
  let apart;
  for (let tries = 0; tries < 30; tries++) {
    await visitor.until("status", /Converged/);
    await visitor.until("notices", /^$/);
    await visitor.frames(10);
    apart = difference(await visitor.screenshot(`${name}-firefox`), readPng(desktops));
    if (isRight(apart)) return;
  }
  assert.fail(`${name} is ${apart} levels apart`);
}

test("Firefox shows the desktop's picture, and a drag turns it", async () => {
  const visitor = await browser.visitor({ viewport });
  const { mouse } = visitor.page;
  await visitor.open("#menger");
  await visitor.press("h", "Space");
  await untilPicture(visitor, "menger", (apart) => apart < 0.2);
  // A drag that begins and ends between two frames is none.
  for (const step of [
    () => mouse.move(100, 100),
    () => mouse.down(),
    () => mouse.move(130, 105),
    () => mouse.move(160, 110),
    () => mouse.up(),
  ]) {
    await step();
    await visitor.frames();
  }
  await untilPicture(visitor, "menger", (apart) => apart > 5);
  await visitor.page.evaluate(() => (location.hash = "deep-temple"));
  await untilPicture(visitor, "deep-temple", (apart) => apart < 0.5);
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
