// The shipped scenes, under the browser's own shader compiler.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { difference, launch, OUTPUT, readPng, ROOT, tidemarch, withoutPictures } from "./harness.js";

const browser = await launch();
after(() => browser.close());

/** 128×80 pixels. Chromium would give a window that is itself so small one frame a second. */
const SMALL = { viewport: { width: 320, height: 200 }, deviceScaleFactor: 0.4 };
/** In levels of 255. SwiftShader and lavapipe differ by a few hundredths: see docs/architecture.md. */
const TOLERANCE = 0.2;

/** Opens a shipped bookmark in the page that is open. */
async function goTo(visitor, name) {
  const [, title] = readFileSync(join(ROOT, `bookmarks/${name}.ron`), "utf8").match(/name: "(.*?)"/);
  await visitor.page.evaluate((name) => (location.hash = name), name);
  await visitor.until("title", new RegExp(`^${title} - `));
}

/** Counts the pipelines that are being compiled, and notes each that was made in the way that stalls the tab. */
function watchPipelines() {
  if (!navigator.gpu) return;
  Object.assign(window, { compiling: 0, blocking: new Set(), aside: new Set() });
  for (const maker of ["createComputePipeline", "createRenderPipeline"]) {
    const { [maker]: make, [`${maker}Async`]: makeAside } = GPUDevice.prototype;
    GPUDevice.prototype[maker] = function (descriptor) {
      blocking.add(descriptor.label);
      return make.call(this, descriptor);
    };
    GPUDevice.prototype[`${maker}Async`] = function (descriptor) {
      compiling++;
      aside.add(maker);
      return makeAside.call(this, descriptor).finally(() => compiling--);
    };
  }
}

test("every shipped bookmark compiles as kernels, and in the background", async () => {
  const names = readdirSync(join(ROOT, "bookmarks")).flatMap((file) => file.match(/.*(?=\.ron$)/) ?? []);
  assert.ok(names.length >= 49);
  const visitor = await browser.visitor({ ...SMALL, before: [withoutPictures, watchPipelines] });
  await visitor.open("#bulb");
  await visitor.press("h", "Space");
  await visitor.until("status", /Converged/);
  for (const name of names) {
    await visitor.through(/Compiling|Moving| 0\//, /(Refining|Tracing) [1-9]|Converged/, () => goTo(visitor, name));
  }
  await visitor.page.waitForFunction(() => compiling === 0);
  await visitor.frames();
  assert.deepEqual(await visitor.page.evaluate(() => [...blocking].sort()), ["alone", "egui_pipeline", "overlaid"]);
  assert.deepEqual(await visitor.page.evaluate(() => [...aside]), ["createComputePipeline"]);
  await visitor.leave();
});

test("downloaded pictures match the desktop's", async () => {
  const visitor = await browser.visitor(SMALL);
  await visitor.open("#bulb");
  await visitor.press("h", "Space");
  for (const name of ["menger", "island", "night-reef", "deep-temple", "porcelain"]) {
    await goTo(visitor, name);
    // Exports go on in a hidden tab, and have the cores to themselves there.
    const file = await visitor.downloaded(() => visitor.press("p").then(() => visitor.setHidden(true)));
    await visitor.setHidden(false);
    const desktops = join(OUTPUT, `${name}-desktop.png`);
    tidemarch("render", name, "-o", desktops, "--size", "128x80");
    const apart = difference(readPng(file), readPng(desktops));
    assert.ok(apart < TOLERANCE, `${name} is ${apart} levels apart`);
  }
  await visitor.leave();
});
