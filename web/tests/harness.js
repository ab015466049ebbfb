// Serves the built page, and drives it in a browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** Screenshots and downloads. */
export const OUTPUT = join(ROOT, "target/web-test");
mkdirSync(OUTPUT, { recursive: true });

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
/** On a project's GitHub Pages, the page is not at the top of its host either. */
const FOLDER = "/tidemarch/";
const FLAGS = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];
/** It only ends a hang. */
const PATIENCE = Number(process.env.PATIENCE ?? 180) * 1000;

/** Starts a server that sends no special header. */
export async function serve() {
  const server = createServer((request, response) => {
    const path = new URL(request.url, "http://127.0.0.1").pathname.slice(FOLDER.length) || "index.html";
    try {
      const bytes = readFileSync(join(ROOT, "target/web", path));
      response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(bytes);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return { address: `http://127.0.0.1:${server.address().port}${FOLDER}`, server };
}

/** The path of the first of these programs that is installed. */
export const which = (...names) =>
  execFileSync("sh", ["-c", names.map((name) => `command -v ${name}`).join(" || ")], { encoding: "utf8" }).trim();

/** A visitor with an empty storage. `before` runs in each page before the page's own scripts. */
export async function visit(browser, address, { before = [], ...options }) {
  const context = await browser.newContext({ viewport: { width: 640, height: 460 }, ...options });
  context.setDefaultTimeout(PATIENCE);
  for (const script of before) await context.addInitScript(script);
  return new Visitor(await context.newPage(), address);
}

/** Starts a server and Chromium. */
export async function launch() {
  const { address, server } = await serve();
  const chromiumSandbox = process.getuid?.() !== 0;
  const browser = await chromium.launch({ executablePath: which("chromium"), args: FLAGS, chromiumSandbox });
  return {
    address,
    visitor: (options) => visit(browser, address, { permissions: ["clipboard-read", "clipboard-write"], ...options }),
    async close() {
      await browser.close();
      server.close();
    },
  };
}

/** Shaders are compiled and checked, but only the panels are drawn. That spares a CPU most of its work. */
export function withoutPictures() {
  if (!navigator.gpu) return;
  GPUComputePassEncoder.prototype.dispatchWorkgroups = () => {};
}

class Visitor {
  /** Errors and warnings on the console, and requests that failed or went to another host. */
  complaints = [];
  requests = [];

  constructor(page, address) {
    Object.assign(this, { page, address });
    page.on("console", (message) => {
      const isKnown = message.text().includes("Software rasterizer detected");
      if (["error", "warning"].includes(message.type()) && !isKnown) this.complaints.push(message.text());
    });
    // Playwright catches choosers only while there is a listener, and starts to so late that a key press may come first.
    page.on("filechooser", () => {});
    page.on("pageerror", (error) => this.complaints.push(String(error.stack)));
    page.on("request", (request) => {
      this.requests.push(request.url());
      if (
        !request
          .url()
          .replace(/^blob:/, "")
          .startsWith(new URL(address).origin)
      )
        this.complaints.push(request.url());
    });
  }

  /** Loads the page afresh. */
  async open(link = "") {
    await this.page.goto("about:blank");
    await this.page.goto(link.startsWith("http") ? link : this.address + link);
    await this.until("status", /./);
  }

  /** Waits for the text of `#status`, `#notices` or the title, and gives it. */
  async until(id, pattern) {
    const look = ([id, source]) => {
      const text = id === "title" ? document.title : document.getElementById(id).textContent;
      const isBroken =
        !document.getElementById("stopped").hidden || document.getElementById("status").textContent === "Failed";
      return (new RegExp(source).test(text) || isBroken) && { text };
    };
    const found = await this.page.waitForFunction(look, [id, pattern.source], { polling: 30 }).catch(async (error) => {
      await this.screenshot("failure");
      throw new Error(
        `${id} never matched ${pattern}: ${await this.page.locator(".unseen").allTextContents()} ${this.complaints}`,
        { cause: error },
      );
    });
    const { text } = await found.jsonValue();
    if (!pattern.test(text)) await this.screenshot("failure");
    assert.match(text, pattern, `${text} ${this.complaints}`);
    return text;
  }

  /** Does `act`, and waits for the status to show `passing`, however briefly, and then `settled`. */
  async through(passing, settled, act) {
    await this.page.evaluate((source) => {
      const status = document.getElementById("status");
      window.observer?.disconnect();
      window.hasPassed = false;
      window.observer = new MutationObserver(() => (hasPassed ||= new RegExp(source).test(status.textContent)));
      observer.observe(status, { childList: true });
    }, `${passing.source}|Failed`);
    await act();
    await this.page.waitForFunction(() => hasPassed, null, { polling: 30 });
    await this.until("status", settled);
  }

  async frames(count = 3) {
    for (let frame = 0; frame < count; frame++) await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.frames();
    }
  }

  async click(x, y, clickCount = 1) {
    await this.page.mouse.move(x, y);
    await this.frames();
    await this.page.mouse.click(x, y, { clickCount, delay: clickCount > 1 ? 60 : 0 });
    await this.frames(8);
  }

  /** The names in the page's database that match. */
  async stored(pattern) {
    const read = async () => {
      const answer = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await answer(indexedDB.open("tidemarch"));
      return answer(database.transaction("files").objectStore("files").getAllKeys());
    };
    return (await this.page.evaluate(read)).filter((name) => pattern.test(name));
  }

  async untilStored(pattern) {
    for (const deadline = Date.now() + PATIENCE; (await this.stored(pattern)).length === 0; await this.frames()) {
      assert.ok(Date.now() < deadline, `${pattern} was never stored`);
    }
  }

  /** A headless browser never hides a tab by itself. */
  async setHidden(hidden) {
    await this.page.evaluate((hidden) => {
      const fixed = (value) => ({ value, configurable: true });
      Object.defineProperties(document, {
        hidden: fixed(hidden),
        visibilityState: fixed(hidden ? "hidden" : "visible"),
      });
      document.dispatchEvent(new Event("visibilitychange", { bubbles: true }));
    }, hidden);
  }

  async copied(key) {
    await this.page.evaluate(() => navigator.clipboard.writeText("nothing"));
    await this.press(key);
    for (let tries = 0; tries < 100; tries++) {
      const text = await this.page.evaluate(() => navigator.clipboard.readText());
      if (text !== "nothing") return text;
      await this.frames();
    }
    assert.fail(`${key} copied nothing`);
  }

  /** The text of what is open, less the water's clock. */
  async scene() {
    return (await this.copied("Control+c")).replace(/^ *time: .*\n/gm, "");
  }

  /** Waits until that is no longer `old`, and gives it. */
  async sceneAfter(old) {
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline;) {
      const scene = await this.scene();
      if (scene !== old) return scene;
    }
    assert.fail("the scene never changed");
  }

  async paste(text) {
    await this.page.evaluate((text) => navigator.clipboard.writeText(text), text);
    await this.press("Control+v");
  }

  /** `files` has each one's text or bytes by its name. */
  async drop(files) {
    const drop = (files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      document
        .querySelector("canvas")
        .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    };
    await this.page.evaluate(
      drop,
      Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]]),
    );
  }

  /** The path of the file that `act` has downloaded. */
  async downloaded(act) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), act()]);
    const file = join(OUTPUT, download.suggestedFilename());
    await download.saveAs(file);
    return file;
  }

  async screenshot(name) {
    // Hiding the caret would take one more style sheet, which Firefox complains of.
    return PNG.sync.read(await this.page.screenshot({ path: join(OUTPUT, `${name}.png`), caret: "initial" }));
  }

  /** Fails if there has been any complaint but those that are `expected`. */
  async leave(expected = /^$/) {
    await this.page.context().close();
    assert.deepEqual(
      this.complaints.filter((complaint) => !expected.test(complaint)),
      [],
    );
  }
}

/** Runs the desktop program. */
export function tidemarch(...parts) {
  const env = { ...process.env, TIDEMARCH_DATA: join(OUTPUT, "data") };
  return execFileSync(process.env.TIDEMARCH, parts, { cwd: ROOT, env, encoding: "utf8", stdio: "pipe" });
}

export const readPng = (file) => PNG.sync.read(readFileSync(file));

/** The mean difference of two pictures' channels, out of 255. */
export function difference(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  return a.data.reduce((sum, value, at) => sum + Math.abs(value - b.data[at]), 0) / (3 * a.width * a.height);
}
