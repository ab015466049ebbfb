// What the Rust side asks of the browser. Workers load it too, so nothing here touches the page until it is called.

/** The largest file that is taken in, in mebibytes. */
const MAX_FILE = 256;

/** @type {(kind: string, detail?: unknown) => void} */
let tell = () => {};
let hasStopped = false;

// The page around the explorer

/** @param {"unsupported" | "stopped"} reason */
export function showCover(reason) {
  for (const id of ["loading", "unsupported", "stopped"]) document.getElementById(id).hidden = id !== reason;
  document.getElementById("cover").hidden = false;
}

/** @param {string} cause Why the program cannot go on. */
export function stop(cause) {
  if (hasStopped) return;
  [hasStopped, tell] = [true, () => {}];
  console.error(cause);
  document.getElementById("cause").textContent = cause;
  showCover("stopped");
}

/**
 * Puts what the canvas says into the page, for screen readers. The first call takes the cover away.
 * @param {string} status
 * @param {string} notices
 */
export function announce(status, notices) {
  document.getElementById("cover").hidden = !hasStopped;
  for (const [id, text] of Object.entries({ status, notices })) {
    const element = document.getElementById(id);
    if (element.textContent !== text) element.textContent = text;
  }
}

export const pageAddress = () => location.origin + location.pathname;
export const forgetFragment = () => history.replaceState(null, "", location.pathname + location.search);
export const isTouched = () => matchMedia("(pointer: coarse)").matches;
export const isHidden = () => document.hidden;
export const isFullScreen = () => Boolean(document.fullscreenElement);

/** @param {string} title */
export function setTitle(title) {
  document.title = title;
}

/** @param {boolean} isOn */
export async function setFullScreen(isOn) {
  try {
    await (isOn ? document.documentElement.requestFullscreen() : document.exitFullscreen());
  } catch {
    tell("failed", "This browser does not let the page fill the screen.");
  }
}

/**
 * @param {(kind: string, detail?: unknown) => void} onEvent Gets "hidden" and "shown"; "address", with its new
 * fragment; "text", with a link or a scene; "files", with what `take` gives; and "news" and "failed", with a message.
 */
export function listen(onEvent) {
  // Never from within the program's own call.
  tell = (kind, detail) => queueMicrotask(() => onEvent(kind, detail));
  document.addEventListener("visibilitychange", () => tell(document.hidden ? "hidden" : "shown"));
  addEventListener("pagehide", () => tell("hidden"));
  addEventListener("pageshow", () => document.hidden || tell("shown"));
  addEventListener("hashchange", () => location.hash && tell("address", location.hash));
  addEventListener("dragover", (event) => event.preventDefault(), { capture: true });
  addEventListener("drop", dropped, { capture: true });
  // eframe would keep these from the browser.
  const isBrowsers = ({ altKey, ctrlKey, metaKey, key }) => altKey || ((ctrlKey || metaKey) && "p,".includes(key));
  const spare = (event) => event.target instanceof HTMLCanvasElement && isBrowsers(event) && event.stopPropagation();
  addEventListener("keydown", spare, { capture: true });
  // eframe would take a finger for a mouse, and move a slider before `touchstart` tells it of the same press.
  const leaveToTouch = (event) => event.pointerType === "touch" && event.stopPropagation();
  addEventListener("pointerdown", leaveToTouch, { capture: true });
}

/**
 * Safari gives the clipboard only to a gesture's own handler, and the explorer acts a frame later. If it is refused, a
 * button of the page's own offers the text.
 * @param {string} text
 * @param {string} news What to tell once it is copied.
 */
export async function copy(text, news) {
  const [dialog, field] = ["copying", "uncopied"].map((id) => document.getElementById(id));
  const attempt = async () => {
    await navigator.clipboard.writeText(text);
    dialog.close();
    tell("news", news);
  };
  try {
    await attempt();
  } catch {
    field.value = text;
    // If that is refused too, the keyboard can still copy what is selected.
    document.getElementById("copy").onclick = () => attempt().catch(() => field.select());
    dialog.onclose = () => document.getElementById("explorer").focus();
    if (!dialog.open) dialog.showModal();
  }
}

export async function askForPaste() {
  try {
    tell("text", await navigator.clipboard.readText());
  } catch {
    tell("failed", "The browser did not hand over the clipboard. Paste with the keyboard.");
  }
}

// Files

/** @param {DragEvent} event */
function dropped(event) {
  event.preventDefault();
  const { files } = event.dataTransfer;
  if (files.length > 0) take([...files], "");
  else tell("text", event.dataTransfer.getData("text/plain"));
}

/**
 * Tells of the purpose, and then of each file's name and bytes, in one list.
 * @param {File[]} files
 * @param {string} purpose
 */
async function take(files, purpose) {
  const detail = [purpose];
  for (const file of files) {
    if (file.size > MAX_FILE * 2 ** 20)
      return tell("failed", `${file.name}: it is over ${MAX_FILE} MiB, the limit here`);
    try {
      detail.push(file.name, await file.arrayBuffer());
    } catch (error) {
      return tell("failed", `${file.name}: cannot read it: ${error.message}`);
    }
  }
  tell("files", detail);
}

/**
 * @param {string} accept Extensions.
 * @param {string} purpose
 */
export function pickFiles(accept, purpose) {
  // It is part of the page, since iOS may collect one that is not while its chooser is open.
  const input = document.getElementById("picker");
  // Phones grey out every file whose extension they do not know.
  input.accept = isTouched() ? "" : accept;
  // Or choosing the same file again would be no change.
  input.value = "";
  input.onchange = () => take([...input.files], purpose);
  input.click();
}

/**
 * @param {string} name
 * @param {Uint8Array} bytes
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} path */
export async function fetchBytes(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(response.statusText);
  return new Uint8Array(await response.arrayBuffer());
}

// Work in the background

/** A message comes back sooner than any timer, and a hidden tab does not slow it. */
const turns = { channel: new MessageChannel(), waiting: [] };
turns.channel.port1.onmessage = () => turns.waiting.shift()();

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resume) => {
    if (milliseconds > 0) return setTimeout(resume, Math.ceil(milliseconds));
    turns.waiting.push(resume);
    turns.channel.port2.postMessage(0);
  });
}

/** @type {WebAssembly.Module} */
let program;
/** Each worker by its name, with those who wait for its answers. */
const workers = new Map();

/** @param {WebAssembly.Module} compiled */
export function shareWithWorkers(compiled) {
  program = compiled;
}

/** @param {string} name */
function hire(name) {
  const [worker, waiting] = [new Worker(new URL("worker.js", import.meta.url), { type: "module", name }), []];
  worker.onmessage = ({ data }) => waiting.shift().resolve(data);
  worker.onerror = (event) => {
    workers.delete(name);
    worker.terminate();
    waiting.forEach(({ reject }) => reject(new Error(event.message ?? "it did not start")));
  };
  worker.postMessage(program);
  return workers.set(name, { worker, waiting }).get(name);
}

/**
 * @param {string} name
 * @param {Uint8Array} question
 * @returns {Promise<Uint8Array>}
 */
export async function askWorker(name, question) {
  const { worker, waiting } = workers.get(name) ?? hire(name);
  worker.postMessage(question, [question.buffer]);
  return new Promise((resolve, reject) => waiting.push({ resolve, reject }));
}
