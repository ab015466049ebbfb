// Drives the system's own Firefox, by WebDriver BiDi. Without a screen it has no WebGPU, so it gets one of Xvfb.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { firefox } from "playwright-core";
import { serve, visit, which } from "./harness.js";

/** On Linux WebGPU is still off, and a software driver is on the block list. */
const PREFERENCES = { "dom.webgpu.enabled": true, "gfx.webgpu.ignore-blocklist": true };

/** Starts an X server, and gives its process and the environment that uses it. */
export async function startScreen(size) {
  const server = spawn("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", `${size}x24`]);
  const [number] = await once(server.stdout, "data");
  return { server, env: { ...process.env, DISPLAY: `:${String(number).trim()}`, WAYLAND_DISPLAY: "" } };
}

/** Starts a server and Firefox. */
export async function launchFirefox() {
  const [{ address, server }, screen] = await Promise.all([serve(), startScreen("1280x900")]);
  const browser = await firefox.launch({
    channel: "moz-firefox",
    executablePath: which("firefox-esr", "firefox"),
    headless: false,
    env: screen.env,
    firefoxUserPrefs: PREFERENCES,
  });
  return {
    visitor: (options) => visit(browser, address, options),
    async close() {
      await browser.close();
      server.close();
      screen.server.kill();
    },
  };
}
