// What a visitor does with the page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { difference, launch, ROOT, tidemarch, withoutPictures } from "./harness.js";

const browser = await launch();
after(() => browser.close());

const DRAWN = /Moving|Refining|Live water|Converged/;
const SPONGE = '(name: "Sponge", formula: Menger(iterations: 2), camera: (eye: (2, -2.7, 1.5)))';
/** Where controls are in a window of 1000×620. */
const PLACES = {
  edit: [810, 79],
  source: [250, 430],
  file: [22, 12],
  mesh: [70, 238],
  packGallery: [70, 338],
  start: [658, 365],
  firstCard: [120, 180],
  firstDelete: [180, 267],
};
const linkTo = (text) => `#1.${deflateSync(text).toString("base64url")}`;
const blind = (options = {}) => browser.visitor({ ...options, before: [withoutPictures, ...(options.before ?? [])] });
const point = (scene, name) =>
  scene
    .match(new RegExp(`${name}: \\(([^)]*)\\)`))[1]
    .replaceAll('"', "")
    .split(",", 3)
    .map(Number);
/** From the eye to the target. */
const sight = (scene) => point(scene, "target").map((part, axis) => part - point(scene, "eye")[axis]);
/** How many colours the picture has, away from the panels. */
const colours = ({ data, width, height }) =>
  new Set(
    Array.from({ length: 900 }, (_, at) =>
      data.readUInt32LE(4 * (width * ((height >> 2) + 4 * Math.floor(at / 30)) + 40 + 6 * (at % 30))),
    ),
  ).size;

test("the start scene is drawn, a drag turns it and a key changes the formula", async () => {
  const visitor = await browser.visitor({ viewport: { width: 1000, height: 600 } });
  await visitor.open();
  await visitor.until("status", /Refining|Live water/);
  assert.equal(await visitor.page.title(), "Island - Tidemarch");
  const [start, picture] = [await visitor.scene(), await visitor.screenshot("desktop")];
  assert.ok(colours(picture) > 200, `${colours(picture)} colours`);
  assert.ok(visitor.requests.filter((url) => url.includes("thumbnails")).length <= 1, "thumbnails were loaded unseen");

  await visitor.page.mouse.move(300, 250);
  await visitor.page.mouse.down();
  await visitor.page.mouse.move(400, 260, { steps: 4 });
  await visitor.page.mouse.up();
  assert.notDeepEqual(point(await visitor.sceneAfter(start), "eye"), point(start, "eye"));

  await visitor.through(/Compiling/, /Refining|Live water|Converged/, () => visitor.press("3"));
  assert.match(await visitor.scene(), /formula: Menger/);
  assert.ok(difference(picture, await visitor.screenshot("changed")) > 5, "the picture stayed");

  await visitor.press("g");
  await visitor.frames(10);
  const thumbnails = visitor.requests.filter((url) => url.includes("thumbnails")).length;
  assert.ok(thumbnails > 4 && thumbnails < 30, `${thumbnails} thumbnails`);
  await visitor.screenshot("gallery");
  await visitor.leave();
});

test("the load shows its progress, and without WebGPU there is a picture and advice", async () => {
  const waiting = await blind();
  const held = {};
  held.promise = new Promise((resolve) => (held.resolve = resolve));
  await waiting.page.route("**/*.wasm", (route) => held.promise.then(() => route.continue()));
  await waiting.page.goto(browser.address);
  assert.ok(await waiting.page.isVisible("progress"));
  await waiting.screenshot("loading");
  held.resolve();
  await waiting.until("status", /./);
  assert.equal(await waiting.page.$eval("progress", (bar) => bar.position), 1);
  assert.ok(await waiting.page.isHidden("#cover"));
  await waiting.leave();

  const visitor = await browser.visitor({ before: [() => delete Navigator.prototype.gpu] });
  await visitor.page.goto(browser.address);
  await visitor.page.getByText("Safari 26").waitFor();
  assert.ok(await visitor.page.$eval("img", (image) => image.naturalWidth > 1000));
  assert.ok(!visitor.requests.some((url) => url.endsWith(".wasm")));
  await visitor.screenshot("no-webgpu");
  await visitor.leave();
});

async function save(visitor, name) {
  await visitor.press("Control+s");
  await visitor.frames(6);
  await visitor.page.keyboard.insertText(name);
  await visitor.frames();
  await visitor.press("Enter");
}

test("a bookmark and the last view survive a reload", async () => {
  const visitor = await blind();
  await visitor.open("#menger");
  assert.match(visitor.page.url(), /#menger$/);
  await save(visitor, "Köln <b>1</b>");
  await visitor.until("notices", /Saved “Köln <b>1<\/b>”/);
  const saved = await visitor.scene();
  await visitor.paste(SPONGE);
  await visitor.until("title", /Sponge/);
  const last = await visitor.scene();
  assert.equal(visitor.page.url(), browser.address);

  const otherTab = await visitor.page.context().newPage();
  await otherTab.goto(`${browser.address}#box`);
  await otherTab.waitForFunction(() => document.title.includes("box"));
  await otherTab.keyboard.press("3");
  await otherTab.waitForFunction(() => Object.values(sessionStorage).some((text) => text.includes("Menger")));
  await otherTab.close();
  await visitor.page.reload();
  await visitor.until("notices", /where you were/);
  assert.equal(await visitor.scene(), last);
  await visitor.press("g");
  await visitor.frames(10);
  await visitor.page.mouse.click(120, 190);
  await visitor.until("title", /Köln <b>1<\/b>/);
  assert.equal(await visitor.scene(), saved);

  await visitor.setHidden(true);
  const newTab = await visitor.page.context().newPage();
  await newTab.goto(browser.address);
  await newTab.waitForFunction(() => document.title.startsWith("Köln"));
  await visitor.leave();
});

/** A PNG of one colour that serves as a sky. */
const skyOf = (rgb) => PNG.sync.write({ width: 32, height: 16, data: Buffer.alloc(2048, Buffer.from([...rgb, 255])) });

test("a bookmark keeps its image and its thumbnail, and a pack takes the gallery to the desktop", async () => {
  const watch = () => {
    if (navigator.storage) navigator.storage.persist = async () => (window.hasAsked = true);
  };
  const visitor = await browser.visitor({ before: [watch], viewport: { width: 1000, height: 620 }, deviceScaleFactor: 0.5 });
  await visitor.open(linkTo(SPONGE));
  for (const [name, colour] of Object.entries({ Red: [255, 0, 0], Blue: [0, 0, 255] })) {
    const scene = SPONGE.replace("Sponge", name).replace("camera", 'sky: Equirect(file: "sky.png"), camera');
    await visitor.drop({ "sky.png": skyOf(colour), "view.ron": scene });
    await visitor.until("title", new RegExp(name));
    await save(visitor, name);
    await visitor.untilStored(new RegExp(`${name}.thumb.png`, "i"));
  }
  assert.ok(await visitor.page.evaluate(() => window.hasAsked));

  await visitor.open();
  await visitor.press("g");
  await visitor.frames(10);
  await visitor.click(...PLACES.firstDelete, 2);
  await visitor.until("notices", /Deleted “Blue”/);
  await visitor.open();
  assert.deepEqual(await visitor.stored(/bookmarks.*ron/), ["deleted/blue.ron", "red.ron"].map((name) => `storage/bookmarks/${name}`));
  await visitor.press("g");
  await visitor.frames(20);
  await visitor.screenshot("kept");
  await visitor.through(/Moving|Refining/, /Converged/, () => visitor.click(...PLACES.firstCard));
  const { data, width } = await visitor.screenshot("red");
  const [red, , blue] = data.subarray(4 * (40 * width + 10));
  assert.ok(red > 150 && blue < 100, `${red} ${blue}`);

  await visitor.click(...PLACES.file);
  await visitor.screenshot("file-menu");
  const pack = await visitor.downloaded(() => visitor.click(...PLACES.packGallery));
  await visitor.leave();
  assert.match(tidemarch("check", "--print", pack), /name: "Red"[^]*kept:/);

  const other = await blind();
  await other.open(linkTo(SPONGE));
  await other.drop({ "all.tidemarch": readFileSync(join(ROOT, "tests/formats/v2/pack.tidemarch")), "more.ron": SPONGE });
  await other.until("notices", /Added 4 to the gallery/);
  await other.leave();
});

test("what version 1 stored is moved, and a link leaves the unsaved view within reach", async () => {
  const visitor = await blind();
  const texts = {
    "bookmarks/old.ron": readFileSync(join(ROOT, "tests/formats/v1/scene.ron"), "utf8"),
    "recovery/page/view.ron": `(version: 1, panes: [${SPONGE.replace("Sponge", "Unsaved")}])`,
  };
  await visitor.page.goto(`${browser.address}page.css`);
  const keep = (texts) => Object.entries(texts).forEach(([name, text]) => (localStorage[`tidemarch/storage/${name}`] = text));
  await visitor.page.evaluate(keep, texts);
  for (const link of ["#menger", "#box"]) {
    await visitor.open(link);
    await visitor.until("notices", /Last time you were at Unsaved/);
  }
  assert.equal(await visitor.page.evaluate(() => localStorage.length), 0);
  await visitor.open();
  await visitor.until("title", /Unsaved/);
  await visitor.press("g");
  await visitor.frames(10);
  await visitor.click(120, 190);
  await visitor.until("title", /Bulb at sea/);
  await visitor.leave(/favicon|404/);
});

test("a full or blocked storage is reported", async () => {
  const visitor = await blind();
  await visitor.open("#menger");
  await visitor.page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (file, name) {
      if (name.includes("too-many")) throw new DOMException("", "QuotaExceededError");
      return put.call(this, file, name);
    };
  });
  await save(visitor, "One too many");
  assert.doesNotMatch(await visitor.until("notices", /Not saved: the browser's storage is full/), /Saved/);
  assert.deepEqual(await visitor.stored(/bookmarks/), []);
  await visitor.leave(/storage is full/);

  const block = () => Object.defineProperty(window, "indexedDB", { get: () => null.open });
  const blocked = await blind({ before: [block] });
  await blocked.open("#menger");
  await blocked.until("notices", /blocks this page's storage/);
  await blocked.until("status", DRAWN);
  await blocked.leave(/blocks this page's storage/);
});

test("a link reopens the same deep view, here and on the desktop", async () => {
  const visitor = await blind();
  await visitor.open("#deep-temple");
  const shipped = await visitor.scene();
  await visitor.page.mouse.move(160, 240);
  await visitor.frames();
  await visitor.press("w");
  let [moved, link, now] = [null, null, await visitor.sceneAfter(shipped)];
  // More of the move may still be with the worker.
  while (moved !== now) [moved, link, now] = [now, await visitor.copied("y"), await visitor.scene()];
  await visitor.until("status", DRAWN);
  assert.match(moved, /\d{30}/);
  assert.equal(visitor.page.workers().length, 2);
  await visitor.leave();

  const other = await blind();
  await other.open(link);
  assert.equal(await other.scene(), moved);
  await other.leave();
  assert.match(tidemarch("check", link), /ok/);
});

test("a link's code runs only after a yes, and a damaged link says so", async () => {
  const source = readFileSync(join(ROOT, "formulas/gyroid.wgsl"), "utf8");
  const link = linkTo(`(name: "<img src=x>", formula: Custom(source: ${JSON.stringify(source)}))`);
  const visitor = await blind();
  await visitor.open(link);
  await visitor.until("notices", /This link brings code/);
  await visitor.screenshot("consent");
  await visitor.press("Escape");
  assert.doesNotMatch(await visitor.scene(), /Custom/);

  await visitor.paste(browser.address + link);
  await visitor.until("notices", /This link brings code/);
  await visitor.press("Tab", "Enter");
  await visitor.until("title", /^<img src=x> - /);
  await visitor.until("status", /Converged/);

  for (const [fragment, cause] of [
    [link.slice(0, -9), /the link: it is damaged or cut short/],
    [linkTo(" ".repeat(50 << 20)), /unpacks to over 4 MiB/],
    ["#<script>", /no shipped bookmark/],
  ]) {
    await visitor.page.evaluate((fragment) => (location.hash = fragment), fragment);
    await visitor.until("notices", cause);
  }
  await visitor.open(link.slice(0, -9));
  await visitor.until("notices", /damaged or cut short/);
  await visitor.until("status", DRAWN);
  await visitor.leave();
});

test("files are dropped, picked and downloaded", async () => {
  const visitor = await blind();
  await visitor.open(linkTo(SPONGE));
  await visitor.drop({ "old.fract": "[main_parameters]\nformula_1 8;\n" });
  await visitor.until("title", /^old/i);
  assert.match(await visitor.scene(), /Mandelbox/);
  await visitor.drop({ "bad.ron": "(camera: (fov: 500))" });
  await visitor.until("notices", /^bad.ron:1:16: camera.fov/);

  const ripples = readFileSync(join(ROOT, "tests/formats/v1/picture.png"));
  const lit = '(name: "Rippled", water: (ripple_map: "maps/ripples.png"))';
  await visitor.drop({ "rippled.ron": lit });
  await visitor.until("notices", /ripples.png: drop that file on the page first/);
  await visitor.drop({ "ripples.png": ripples, "rippled.ron": lit });
  await visitor.until("title", /Rippled/);
  assert.match(await visitor.scene(), /ripple_map: "ripples.png"/);
  await visitor.untilStored(/images.*ripples.png/);
  await visitor.page.reload();
  await visitor.until("notices", /where you were/);
  await visitor.until("status", DRAWN);

  const [picker] = await Promise.all([visitor.page.waitForEvent("filechooser"), visitor.press("Control+o")]);
  await picker.setFiles(join(ROOT, "bookmarks/pagoda.ron"));
  await visitor.until("title", /Pagoda/);
  const file = await visitor.downloaded(() => visitor.press("Control+Shift+s"));
  assert.match(file, /pagoda.ron$/);
  assert.equal(readFileSync(file, "utf8").replace(/^ *time: .*\n/m, ""), await visitor.scene());
  await visitor.leave();
});

test("a formula is edited and compared, and a mesh is made", async () => {
  const visitor = await browser.visitor({ viewport: { width: 1000, height: 620 }, deviceScaleFactor: 0.5 });
  await visitor.open(linkTo(SPONGE));
  await visitor.drop({ "ball.wgsl": "fn estimate(p: vec3f) -> f32 { return length(p) - 1.0; }" });
  await visitor.until("title", /^ball/);
  await visitor.frames();
  await visitor.click(...PLACES.edit);
  await visitor.click(...PLACES.source);
  await visitor.press("Control+a");
  await visitor.page.keyboard.insertText(
    "fn estimate(p: vec3f) -> f32 { return max(abs(p.x), max(abs(p.y), abs(p.z))) - 0.5; }",
  );
  await visitor.frames();
  await visitor.press("Control+s", "Escape", "Escape");
  assert.match(await visitor.scene(), /abs\(p.z\)/);

  await visitor.click(...PLACES.file);
  await visitor.click(...PLACES.mesh);
  const stl = readFileSync(await visitor.downloaded(() => visitor.click(...PLACES.start)));
  const corners = Array.from({ length: stl.readUInt32LE(80) }, (_, facet) => stl.readFloatLE(96 + 50 * facet)).sort(
    (a, b) => a - b,
  );
  // A third of a cube's triangles lie at its two ends.
  const ends = corners.filter((x) => x < corners[0] + 0.1 || x > corners.at(-1) - 0.1);
  assert.ok(Math.abs(corners.at(-1) - corners[0] - 100) < 0.1 && ends.length > 0.3 * corners.length);

  await visitor.press("Escape", "c", "m");
  await visitor.until("status", /Converged/);
  assert.match(await visitor.scene(), /panes:/);
  await visitor.leave();
});

test("the browser keeps its own keys", async () => {
  const visitor = await blind();
  await visitor.open(linkTo(SPONGE));
  const before = await visitor.scene();
  const isPrevented = (keys) =>
    !document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { ...keys, bubbles: true, cancelable: true }));
  const chord = (key, held) => ({ key, code: `Key${key.toUpperCase()}`, [held]: true });
  for (const keys of [..."tulerwqp1"]
    .map((key) => chord(key, "ctrlKey"))
    .concat([chord("d", "altKey"), chord("2", "altKey"), { key: "F12" }, { key: "F5" }])) {
    assert.equal(await visitor.page.evaluate(isPrevented, keys), false, keys.key);
    await visitor.frames();
  }
  assert.equal(await visitor.scene(), before);
  assert.doesNotMatch(await visitor.page.textContent("#notices"), /screenshot|tour/);
  assert.ok(await visitor.page.evaluate(isPrevented, chord("s", "ctrlKey")));
  await visitor.leave();
});

test("a phone has a sharp picture that fingers turn, pinch and pan", async () => {
  const phone = { viewport: { width: 360, height: 640 }, deviceScaleFactor: 2.625, hasTouch: true, isMobile: true };
  const visitor = await blind(phone);
  await visitor.open(linkTo(SPONGE));
  await visitor.frames();
  assert.deepEqual(await visitor.page.$eval("canvas", ({ width, height }) => [width, height]), [945, 1680]);
  const screen = await visitor.page.context().newCDPSession(visitor.page);
  const swipe = async (from, to) => {
    const before = await visitor.scene();
    for (const share of [0, 0.01, 0.25, 0.5, 0.75, 1]) {
      const touchPoints = from.map(([x, y], id) => ({
        id,
        x: x + share * (to[id][0] - x),
        y: y + share * (to[id][1] - y),
      }));
      await screen.send("Input.dispatchTouchEvent", { type: share ? "touchMove" : "touchStart", touchPoints });
      await visitor.frames();
    }
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    const now = await visitor.sceneAfter(before);
    const [old, looking] = [before, now].map(sight);
    const lengths = [old, looking].map((parts) => Math.hypot(...parts));
    return {
      zoom: lengths[0] / lengths[1],
      cosine: old.reduce((sum, part, axis) => sum + part * looking[axis], 0) / lengths[0] / lengths[1],
    };
  };
  const fingers = (x, half) => [-half, half].map((side) => [x, 180 + side]);
  const pinched = await swipe(fingers(180, 30), fingers(180, 60));
  assert.ok(Math.abs(pinched.zoom - 2) < 0.2 && pinched.cosine > 0.9999, JSON.stringify(pinched));
  const panned = await swipe(fingers(180, 30), fingers(230, 30));
  assert.ok(Math.abs(panned.zoom - 1) < 0.02 && panned.cosine > 0.9999, JSON.stringify(panned));
  assert.ok((await swipe([[180, 180]], [[260, 180]])).cosine < 0.99);

  const stroke = async (...places) => {
    for (const [step, [x, y]] of places.entries()) {
      await screen.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints: [{ x, y }] });
      await visitor.frames();
    }
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await visitor.frames(6);
  };
  // Sideways, a finger moves the slider of the iterations. A tap on its rail does too.
  await stroke([175, 523], [177, 523], [187, 524], [200, 525], [200, 525]);
  const slid = await visitor.scene();
  assert.doesNotMatch(slid, /iterations: 2\)/);
  await stroke([184, 523]);
  assert.notEqual(await visitor.scene(), slid);

  // The first comes down on that slider. Going up only scrolls the settings.
  const [scene, sheet] = [await visitor.scene(), await visitor.screenshot("phone")];
  for (const y of [523, 570]) await stroke(...[0, 2, 12, 40, 40].map((rise) => [180 - rise / 10, y - rise]));
  assert.equal(await visitor.scene(), scene);
  assert.ok(difference(sheet, await visitor.screenshot("phone-scrolled")) > 1, "the settings stayed");
  await visitor.leave();
});

test("a hidden tab draws nothing, and a device that is lost or full is replaced", async () => {
  const spy = () => {
    if (!navigator.gpu) return;
    const [{ submit }, { requestDevice }] = [GPUQueue.prototype, GPUAdapter.prototype];
    Object.assign(window, { submissions: 0, devices: [] });
    GPUQueue.prototype.submit = function (buffers) {
      submissions++;
      submit.call(this, buffers);
    };
    GPUAdapter.prototype.requestDevice = async function (wishes) {
      return devices[devices.push(await requestDevice.call(this, wishes)) - 1];
    };
  };
  const visitor = await browser.visitor({ before: [spy] });
  const { page } = visitor;
  await visitor.open(linkTo(SPONGE.replace("camera", "water: (level: -0.5), camera")));
  await visitor.until("status", /Refining|Live water/);
  await visitor.setHidden(true);
  await visitor.frames(10);
  const count = await page.evaluate(() => submissions);
  await page.waitForTimeout(1500);
  assert.equal(await page.evaluate(() => submissions), count);
  await visitor.setHidden(false);
  await page.waitForFunction((count) => submissions > count + 20, count);

  await visitor.press("h");
  await visitor.through(/Compiling|Moving/, /Converged/, () => visitor.paste(SPONGE.replace("Sponge", "Dry")));
  await visitor.until("notices", /^$/);
  const picture = await visitor.screenshot("before-loss");
  await visitor.through(/Compiling/, /Converged/, () => page.evaluate(() => devices[0].destroy()));
  await visitor.frames();
  assert.ok(colours(picture) > 50 && difference(picture, await visitor.screenshot("after-loss")) < 0.5);

  const starve = () => {
    const error = new GPUOutOfMemoryError("none is left");
    const { createCommandEncoder } = GPUDevice.prototype;
    for (const device of devices) {
      device.createCommandEncoder = (descriptor) => {
        queueMicrotask(() => device.dispatchEvent(new GPUUncapturedErrorEvent("uncapturederror", { error })));
        return createCommandEncoder.call(device, descriptor);
      };
    }
  };
  await visitor.press("Control+z");
  await visitor.until("title", /Sponge/);
  await visitor.until("status", /Refining|Live water/);
  const shrunk = page.waitForEvent("console", (message) =>
    /out of memory, so the picture is drawn at 512×368/.test(message.text()),
  );
  await visitor.through(/Compiling/, /Refining|Live water/, () => Promise.all([shrunk, page.evaluate(starve)]));
  await visitor.leave(/device was lost|out of memory/);
});
