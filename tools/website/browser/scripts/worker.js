// Runs jobs in Python, away from the page. What Python says goes back as messages.
// The build defines PYTHON_FILES: the runtime's folder, the bundle's name, and their size in bytes.

import { start } from "./runtime.js";

const CACHE = "satisficing-runtime";
let python, restore, loading, queue = Promise.resolve();

/** The browser's own cache may drop large files, so they are kept on purpose where it allows. */
async function download(url, signal, keep) {
  const cache = keep && (await globalThis.caches?.open(CACHE).catch(() => null));
  const stored = cache && (await cache.match(url));
  if (stored) return stored;
  const response = await fetch(url, { signal });
  if (!response.ok) throw new Error(`${url.split("/").at(-1)} gave status ${response.status}`);
  if (cache) {
    const folder = new URL(".", url).href, site = new URL("..", url).href;
    for (const old of await cache.keys()) {
      if (old.url.startsWith(site) && !old.url.startsWith(folder)) cache.delete(old);
    }
    cache.put(url, response.clone()).catch(() => {}); // a full cache costs only time
  }
  return response;
}

async function begin(signal) {
  const { bytes } = PYTHON_FILES;
  const runtime = new URL(PYTHON_FILES.runtime, location).href;
  let loaded = 0;
  const counter = () => new TransformStream({
    transform(chunk, next) {
      const before = Math.round(loaded / 1e6);
      loaded += chunk.length;
      const now = Math.round(loaded / 1e6), all = Math.round(bytes / 1e6);
      if (now > before && !signal.aborted) postMessage({ status: `Loading Python: ${now} of ${all} MB`, share: loaded / bytes });
      next.enqueue(chunk);
    },
  });
  const load = async (name) =>
    (await download(runtime + name, signal, true)).body.pipeThrough(counter()).pipeThrough(new DecompressionStream("gzip"));
  const started = await start(load, (line) => line.startsWith("{") && postMessage(JSON.parse(line)));
  postMessage({ status: "Starting Python" });
  started.write("bundle.zip", await (await download(PYTHON_FILES.bundle, signal)).arrayBuffer());
  started.run(`
import sys, zipfile
zipfile.ZipFile("/tmp/bundle.zip").extractall("/tmp/site")
sys.path.insert(0, "/tmp/site")
from website.browser import driver
`);
  restore = started.snapshot();
  started.run("driver.start()");
  return started;
}

function breakOff(error) {
  postMessage({ end: "broken", cause: String(error.message ?? error) });
}

async function prepare(signal) {
  try {
    python ??= await begin(signal);
    postMessage({ ready: true });
  } catch (error) {
    if (!signal.aborted) breakOff(error);
  }
}

async function work({ job, upload, afresh }) {
  if (afresh) {
    await restore();
    python.run("driver.start()");
  }
  // Chrome refuses to read a file that has changed since it was chosen.
  const content = upload && (await upload.arrayBuffer().catch(() => null));
  if (content === null) return postMessage({ end: "unreadable" });
  if (content) {
    postMessage({ content: new Uint8Array(content) });
    python.write("upload", content);
  }
  python.write("job.json", new TextEncoder().encode(JSON.stringify(job)));
  python.run("driver.work()");
}

// The page says "load", and sends its job when Python is ready. "abort" ends any download.
onmessage = ({ data }) => {
  if (data === "abort") return loading.abort();
  if (data !== "load") return work(data).catch(breakOff);
  const { signal } = (loading = new AbortController());
  queue = queue.then(() => prepare(signal));
};
