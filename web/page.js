// Loads the explorer, or says why it cannot run.

import { shareWithWorkers, showCover, stop } from "./browser.js";
import { openStorage } from "./storage.js";
import instantiate, { explore } from "./tidemarch.js";

/** @returns {Promise<WebAssembly.Module>} The program, compiled while it arrives. */
async function load() {
  const [bar, step] = [document.querySelector("progress"), document.getElementById("step")];
  const response = await fetch("tidemarch_bg.wasm");
  if (!response.ok) throw new Error(`The program could not be loaded: the server answered ${response.status}.`);
  let arrived = 0;
  const counter = new TransformStream({
    transform(bytes, onward) {
      bar.value = arrived += bytes.length;
      step.textContent = arrived < bar.max ? `Loading… ${Math.floor(100 * bar.position)}%` : "Starting…";
      onward.enqueue(bytes);
    },
  });
  // Not every server knows this type.
  const headers = { "Content-Type": "application/wasm" };
  return WebAssembly.compileStreaming(new Response(response.body.pipeThrough(counter), { headers }));
}

/** Where Chromium only poses as a screen, as in its device toolbar, it counts device pixels as if it did not. */
function mendDevicePixels() {
  const [entry, name] = [ResizeObserverEntry.prototype, "devicePixelContentBoxSize"];
  const told = Object.getOwnPropertyDescriptor(entry, name)?.get;
  if (!told) return;
  Object.defineProperty(entry, name, {
    get() {
      const [sizes, { width, height }] = [told.call(this), this.contentRect];
      if (Math.abs(sizes[0].inlineSize - width * devicePixelRatio) < 2) return sizes;
      const pixels = (length) => ({ value: Math.round(length * devicePixelRatio) });
      return [Object.create(ResizeObserverSize.prototype, { inlineSize: pixels(width), blockSize: pixels(height) })];
    },
  });
}

try {
  if (await navigator.gpu?.requestAdapter().catch(() => null)) {
    const [program] = await Promise.all([load(), openStorage()]);
    shareWithWorkers(program);
    mendDevicePixels();
    await instantiate({ module_or_path: program });
    await explore(document.getElementById("explorer"), location.hash);
  } else {
    showCover("unsupported");
  }
} catch (error) {
  stop(error.message ?? String(error));
}
