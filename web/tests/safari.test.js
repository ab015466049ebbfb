// Chromium, made to behave as Safari 26 does where the two differ. It is no proof that Safari draws the page.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { launch, ROOT, withoutPictures } from "./harness.js";

const browser = await launch();
after(() => browser.close());

function poseAsSafari() {
  if (!navigator.gpu) return;
  Object.assign(window, { devices: [], unusedConstants: [] });

  // There is no `onuncapturederror` (wgpu issue 10269).
  delete GPUDevice.prototype.onuncapturederror;
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (wishes) {
    return devices[devices.push(await requestDevice.call(this, wishes)) - 1];
  };

  // A stage that is given a constant which it does not use draws nothing (WebKit pull request 67613).
  const { createShaderModule, createRenderPipeline } = GPUDevice.prototype;
  GPUDevice.prototype.createShaderModule = function (descriptor) {
    return Object.assign(createShaderModule.call(this, descriptor), { code: descriptor.code });
  };
  GPUDevice.prototype.createRenderPipeline = function (descriptor) {
    for (const stage of ["vertex", "fragment"]) {
      const { module, entryPoint, constants = {} } = descriptor[stage];
      const bodies = new Map([...module.code.matchAll(/^fn (\w+)(.*?)^}/gms)].map(([, name, body]) => [name, body]));
      // A set goes on to what is added while it is walked.
      const reached = new Set([entryPoint || module.code.match(new RegExp(`@${stage}\\s+fn (\\w+)`))[1]]);
      for (const name of reached)
        bodies
          .get(name)
          ?.match(/\w+/g)
          .forEach((word) => reached.add(word));
      unusedConstants.push(...Object.keys(constants).filter((name) => !reached.has(name)));
    }
    return createRenderPipeline.call(this, descriptor);
  };

  // Only the handler of a click may write to the clipboard.
  const { writeText } = Clipboard.prototype;
  Clipboard.prototype.writeText = async function (text) {
    if (window.event?.type !== "click") throw new DOMException("not allowed", "NotAllowedError");
    return writeText.call(this, text);
  };
}

async function visit() {
  const visitor = await browser.visitor({ before: [withoutPictures, poseAsSafari] });
  await visitor.open("#menger");
  await visitor.until("status", /Refining|Converged/);
  return visitor;
}

test("no stage is given a constant that it does not use, and the device's errors are heard", async () => {
  const visitor = await visit();
  assert.deepEqual(await visitor.page.evaluate(() => unusedConstants), []);
  const heard = visitor.page.waitForEvent("console", (message) => /the GPU failed: .*unheard/.test(message.text()));
  await visitor.page.evaluate(() => {
    const error = new GPUValidationError("unheard");
    devices[0].dispatchEvent(new GPUUncapturedErrorEvent("uncapturederror", { error }));
  });
  await heard;
  await visitor.leave(/unheard/);
});

test("a copy that is refused is offered again, and is called done only once it is", async () => {
  const visitor = await visit();
  const { page } = visitor;
  await visitor.press("y");
  await page.getByText("one more press").waitFor();
  await visitor.frames();
  assert.doesNotMatch(await page.textContent("#notices"), /Copied/);
  await visitor.screenshot("copying");
  await page.getByRole("button", { name: "Copy" }).click();
  await visitor.until("notices", /Copied a link/);
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /#1\./);
  await visitor.press("5");
  await visitor.until("title", /Pearl/);
  await visitor.leave();
});

test("the file input is part of the page, and takes the same file twice", async () => {
  const visitor = await visit();
  for (let time = 0; time < 2; time++) {
    const [picker] = await Promise.all([visitor.page.waitForEvent("filechooser"), visitor.press("Control+o")]);
    assert.ok(await picker.element().evaluate((input) => input.isConnected && input.files.length === 0));
    await picker.setFiles(join(ROOT, "bookmarks/pagoda.ron"));
    await visitor.until("title", /Pagoda/);
    await visitor.press("5");
    await visitor.until("title", /Pearl/);
  }
  await visitor.leave();
});
