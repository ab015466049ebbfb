// What wgpu does not do with a browser's GPUDevice.

const IS_FIREFOX = navigator.userAgent.includes("Firefox/");
/** How often Firefox is made to look for finished work, in milliseconds. */
const NUDGE_EVERY = 4;

/**
 * Safari 26 has no `onuncapturederror`, which is where wgpu listens.
 * @param {GPUDevice} device
 */
export function forwardErrors(device) {
  if ("onuncapturederror" in device) return;
  device.addEventListener("uncapturederror", (event) => device.onuncapturederror?.(event));
}

/**
 * Chromium brings SwiftShader and names it. Any other software driver on Linux is Mesa's.
 * @param {GPUDevice} device
 */
export function isLlvmpipe({ adapterInfo }) {
  const isSoftware = adapterInfo?.isFallbackAdapter ?? false;
  return isSoftware && adapterInfo.architecture !== "swiftshader" && navigator.userAgent.includes("Linux");
}

/** The submissions that are not known to be done, and the timer that runs while there are any. */
const awaited = { count: 0, timer: 0 };

/**
 * Has the browser say at once when what has been submitted is done. Firefox looks only every 100 ms (Mozilla bug
 * 1870699), or when something else is submitted.
 * @param {GPUDevice} device
 */
export async function hasten({ queue }) {
  if (!IS_FIREFOX) return;
  if (awaited.count++ === 0) awaited.timer = setInterval(() => queue.submit([]), NUDGE_EVERY);
  await queue.onSubmittedWorkDone().catch(() => {});
  if (--awaited.count === 0) clearInterval(awaited.timer);
}

/** The calls that make a pipeline and stall the tab. Each has a twin that ends in `Async`. */
const MAKERS = ["createComputePipeline", "createRenderPipeline"];

/**
 * Runs `create` with `standIn` for those.
 * @param {GPUDevice} device
 * @param {(maker: string, descriptor: GPUPipelineDescriptorBase) => object} standIn
 * @param {() => void} create
 */
function intercepting(device, standIn, create) {
  for (const maker of MAKERS) device[maker] = (descriptor) => standIn(maker, descriptor);
  try {
    create();
  } finally {
    for (const maker of MAKERS) delete device[maker];
  }
}

/**
 * Compiles in the background the pipeline that `create` asks for.
 * @param {GPUDevice} device
 * @param {() => void} create
 */
export async function compileAside(device, create) {
  let maker, wanted;
  intercepting(device, (...asked) => ([maker, wanted] = asked), create);
  try {
    return wanted && (await device[`${maker}Async`](wanted));
  } catch (error) {
    const { messages } = await (wanted.compute ?? wanted.fragment).module.getCompilationInfo();
    const cause = messages.find(({ type }) => type === "error") ?? error;
    throw new Error(`the browser refuses the shader ${wanted.label}: ${cause.message}`);
  }
}

/**
 * Answers what `create` asks for with `pipeline`.
 * @param {GPUDevice} device
 * @param {GPUPipelineBase} pipeline
 * @param {() => void} create
 */
export function withPipeline(device, pipeline, create) {
  intercepting(device, () => pipeline, create);
}
