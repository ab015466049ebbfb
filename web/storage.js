// The page's data folder, in IndexedDB. The program reads a copy in memory, and waits for `flushStorage` before it says
// that anything is saved. Workers load this too, so nothing here touches the page until it is called.

/** Pages on one host share their storage. */
const NAME = "tidemarch";
const FILES = "files";
/** What the names in `sessionStorage` start with, and those that version 1 had in `localStorage`. */
const PREFIX = `${NAME}/`;
/** What is open. A tab keeps its own copy for a reload, and a new tab gets that of the last one used. */
const OF_THE_TAB = "storage/recovery/";
const BOOKMARKS = "storage/bookmarks/";
const IMAGES = "storage/images/";

/** @typedef {{ bytes: Uint8Array, time: number }} StoredFile */

/** @type {Map<string, StoredFile>} */
const files = new Map();
/** What the database held under each name that has been written since. @type {Map<string, StoredFile | undefined>} */
let unwritten = new Map();
/** @type {IDBDatabase | undefined} */
let database;
/** Tells other tabs which names have changed. @type {BroadcastChannel} */
let tabs;
let hasAskedToPersist = false;

const encode = (text) => new TextEncoder().encode(text);
const decode = (bytes) => new TextDecoder().decode(bytes);

/** @param {IDBRequest} request */
const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/**
 * @param {string} name
 * @param {StoredFile | undefined} file
 */
const hold = (name, file) => (file ? files.set(name, file) : files.delete(name));

/**
 * The files in one of the two storages of text.
 * @param {"localStorage" | "sessionStorage"} kind
 * @returns {[string, StoredFile][]}
 */
function textsIn(kind) {
  try {
    const own = Object.entries(window[kind]).filter(([key]) => key.startsWith(PREFIX));
    return own.map(([key, text]) => [key.slice(PREFIX.length), { bytes: encode(text), time: Date.now() }]);
  } catch {
    return [];
  }
}

async function connect() {
  const request = indexedDB.open(NAME, 1);
  request.onupgradeneeded = () => request.result.createObjectStore(FILES);
  const opened = await answer(request);
  const all = opened.transaction(FILES).objectStore(FILES);
  const [names, found] = await Promise.all([answer(all.getAllKeys()), answer(all.getAll())]);
  names.forEach((name, index) => hold(name, found[index]));
  tabs = new BroadcastChannel(NAME);
  tabs.onmessage = ({ data }) =>
    data.forEach(async (name) => {
      const file = await answer(database.transaction(FILES).objectStore(FILES).get(name));
      if (!unwritten.has(name)) hold(name, file);
    });
  database = opened;
}

/** Moves what version 1 kept into the database. It leaves the old place only once it is safe in the new. */
async function migrate() {
  const old = textsIn("localStorage");
  try {
    for (let [name, file] of old) {
      // A tab of version 1 may have saved under a name that is in use here.
      const isTaken = () => files.has(name) && decode(files.get(name).bytes) !== decode(file.bytes);
      while (name.startsWith(BOOKMARKS) && name.endsWith(".ron") && isTaken()) name = name.replace(/\.ron$/, "-1.ron");
      store(name, file.bytes);
    }
    await flushStorage();
    old.forEach(([name]) => localStorage.removeItem(PREFIX + name));
  } catch {
    old.forEach(([name, file]) => files.has(name) || hold(name, file));
  }
}

function takeOwnView() {
  const own = textsIn("sessionStorage");
  if (!own.some(([name]) => name === OF_THE_TAB)) return;
  for (const name of storedNames()) if (name.startsWith(OF_THE_TAB)) files.delete(name);
  for (const [name, file] of own) if (name !== OF_THE_TAB) hold(name, file);
}

/** Removes the images that nothing names. Another tab might still have a use for them, so only a tab alone does. */
async function dropUnusedImages() {
  const { held } = await navigator.locks.query();
  navigator.locks.request(NAME, { mode: "shared" }, () => new Promise(() => {}));
  if (held.some(({ name }) => name === NAME)) return;
  const texts = [...files, ...textsIn("sessionStorage")].filter(([name]) => name.endsWith(".ron"));
  const used = new Set(texts.flatMap(([, { bytes }]) => decode(bytes).match(/(?<=kept:)[0-9a-f]+/g) ?? []));
  for (const name of storedNames()) if (name.startsWith(IMAGES) && !used.has(name.split("/")[2])) store(name);
  await flushStorage();
}

/** It never fails: `checkStorage` tells of a storage that is blocked. */
export async function openStorage() {
  await connect().catch(() => {});
  await migrate();
  await dropUnusedImages().catch(() => {});
  takeOwnView();
}

export function checkStorage() {
  if (!database) throw new Error("the browser blocks this page's storage");
}

export const storedNames = () => [...files.keys()];
/** @param {string} name */
export const stored = (name) => files.get(name)?.bytes;
/** @param {string} name */
export const storedLength = (name) => files.get(name)?.bytes.length;
/** @param {string} name */
export const storedAt = (name) => files.get(name)?.time;

/**
 * @param {string} name
 * @param {Uint8Array} [bytes] With none, the file is removed.
 */
export function store(name, bytes) {
  checkStorage();
  if (!unwritten.has(name)) unwritten.set(name, files.get(name));
  hold(name, bytes && { bytes, time: Date.now() });
  if (name.startsWith(OF_THE_TAB)) keepForTheTab(name, bytes);
}

/**
 * @param {string} name
 * @param {Uint8Array | undefined} bytes
 */
function keepForTheTab(name, bytes) {
  try {
    // Without this mark, a reload takes what is in the database.
    sessionStorage.removeItem(PREFIX + OF_THE_TAB);
    if (bytes) sessionStorage.setItem(PREFIX + name, decode(bytes));
    else sessionStorage.removeItem(PREFIX + name);
    const isThere = (own) => !own.startsWith(OF_THE_TAB) || sessionStorage.getItem(PREFIX + own) !== null;
    if (storedNames().every(isThere)) sessionStorage.setItem(PREFIX + OF_THE_TAB, "kept");
  } catch {
    // It is small, and may be blocked.
  }
}

/** Writes all that has been stored since the last call, or else none of it. */
export async function flushStorage() {
  const before = unwritten;
  if (before.size === 0) return;
  unwritten = new Map();
  const names = [...before.keys()];
  try {
    await new Promise((resolve, reject) => {
      const transaction = database.transaction(FILES, "readwrite", { durability: "strict" });
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      const all = transaction.objectStore(FILES);
      try {
        for (const name of names) files.has(name) ? all.put(files.get(name), name) : all.delete(name);
        // The page may be closing.
        transaction.commit();
      } catch (error) {
        reject(error);
        transaction.abort();
      }
    });
  } catch (error) {
    before.forEach((file, name) => hold(name, file));
    const advice = "pack the gallery, delete some bookmarks here and empty the list of deleted ones";
    const isFull = error?.name === "QuotaExceededError";
    throw new Error(isFull ? `the browser's storage is full; ${advice}` : `the browser's storage failed: ${error}`);
  }
  tabs.postMessage(names.filter((name) => !name.startsWith(OF_THE_TAB)));
  // Otherwise Safari clears it after a week. Firefox asks the user, so it waits until there is something to lose.
  if (!hasAskedToPersist && names.some((name) => name.startsWith(BOOKMARKS))) {
    hasAskedToPersist = true;
    navigator.storage?.persist?.().catch(() => {});
  }
}
