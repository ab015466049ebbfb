// Prints how long a picture takes to converge after a drag, in Firefox and in the desktop's window. Run it with node,
// after `scripts/web --test`, with TIDEMARCH naming the program. Arguments are bookmarks.

import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { launchFirefox, startScreen } from "./firefox.js";

const [WIDTH, HEIGHT] = [660, 530];
/** After one that compiles the shaders. */
const ROUNDS = 5;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Drags there and back, and gives the median seconds from letting go until `converged`. */
async function timeDrags({ move, down, up, converged }) {
  const times = [];
  for (let round = 0; round <= ROUNDS; round++) {
    await move(300, 250);
    await down();
    for (let step = 1; step <= 40; step++)
      await Promise.all([move(300 + 3 * Math.min(step, 41 - step), 250), sleep(40)]);
    const [released, done] = [performance.now(), converged()];
    await up();
    await done;
    times.push((performance.now() - released) / 1000);
    // Shaders that may soon be needed are compiled meanwhile.
    await sleep(round === 0 ? 20_000 : 500);
  }
  return median(times.slice(1));
}

/** Notes the width of each draft. Firefox on lavapipe draws with fragments, so that is where their scissors end. */
function watchDrafts() {
  if (!navigator.gpu) return;
  const { setPipeline, setScissorRect } = GPURenderPassEncoder.prototype;
  window.widths = [];
  Object.assign(GPURenderPassEncoder.prototype, {
    setPipeline(pipeline) {
      this.isDraft = pipeline.label === "draft";
      setPipeline.call(this, pipeline);
    },
    setScissorRect(left, top, width, height) {
      if (this.isDraft && top === 0) widths.push(left + width);
      setScissorRect.call(this, left, top, width, height);
    },
  });
}

async function inFirefox(name) {
  const browser = await launchFirefox();
  const visitor = await browser.visitor({ viewport: { width: WIDTH, height: HEIGHT }, before: [watchDrafts] });
  await visitor.open(`#${name}`);
  await visitor.press("h", "Space");
  await visitor.until("status", /Converged/);
  const { mouse } = visitor.page;
  const watch = () =>
    new Promise((resolve) => {
      const status = document.getElementById("status");
      new MutationObserver(() => status.textContent === "Converged" && resolve()).observe(status, { childList: true });
    });
  const seconds = await timeDrags({
    move: (x, y) => mouse.move(x, y),
    down: () => mouse.down(),
    up: () => mouse.up(),
    converged: () => visitor.page.evaluate(watch),
  });
  const widths = await visitor.page.evaluate(() => window.widths);
  await browser.close();
  return [seconds, median(widths)];
}

async function onTheDesktop(name) {
  const [screen, data] = [await startScreen(`${WIDTH}x${HEIGHT}`), mkdtempSync(join(tmpdir(), "tidemarch-"))];
  const env = { ...screen.env, TIDEMARCH_DATA: data, RUST_LOG: "tidemarch=info", WINIT_X11_SCALE_FACTOR: "1" };
  const explorer = spawn(process.env.TIDEMARCH, [name], { env });
  const xdotool = (words) => execFileSync("xdotool", words.split(" "), { env });
  let onConverged = () => {};
  explorer.stderr.on("data", (text) => String(text).includes(`converged at ${WIDTH}x${HEIGHT}`) && onConverged());
  const converged = () => new Promise((resolve) => (onConverged = resolve));
  xdotool("search --sync --onlyvisible --name Tidemarch windowfocus --sync mousemove 300 250 sleep 2 key h space");
  await converged();
  const seconds = await timeDrags({
    move: (x, y) => xdotool(`mousemove ${x} ${y}`),
    down: () => xdotool("mousedown 1"),
    up: () => xdotool("mouseup 1"),
    converged,
  });
  explorer.kill();
  screen.server.kill();
  rmSync(data, { recursive: true, force: true });
  return seconds;
}

console.log("| bookmark | desktop | Firefox | ratio | width of a draft in Firefox |\n|---|--:|--:|--:|--:|");
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ["menger", "bulb", "island"]) {
  const [desktop, [page, width]] = [await onTheDesktop(name), await inFirefox(name)];
  console.log(
    `| ${name} | ${desktop.toFixed(2)} s | ${page.toFixed(2)} s | ${(page / desktop).toFixed(2)}× | ${width} |`,
  );
}
