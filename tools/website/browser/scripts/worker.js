// Runs jobs in Python, away from the page. What Python says goes back as messages.
// The build defines PYTHON_FILES: the runtime's folder, the bundle's name, and their size in bytes.

import { start } from "./runtime.js";

const CACHE = "satisficing-runtime";
let python;

/** The browser's own cache may drop large files, so they are kept on purpose where it allows. */
async function download(url, keep) {
  const cache = keep && (await globalThis.caches?.open(CACHE).catch(() => null));
  const stored = cache && (await cache.match(url));
  if (stored) return stored;
  const response = await fetch(url);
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

async function begin() {
  const { bytes } = PYTHON_FILES;
  const runtime = new URL(PYTHON_FILES.runtime, location).href;
  let loaded = 0;
  const counter = () => new TransformStream({
    transform(chunk, next) {
      const before = Math.round(loaded / 1e6);
      loaded += chunk.length;
      const now = Math.round(loaded / 1e6), all = Math.round(bytes / 1e6);
      if (now > before) postMessage({ status: `Loading Python: ${now} of ${all} MB`, share: loaded / bytes });
      next.enqueue(chunk);
    },
  });
  const load = async (name) =>
    (await download(runtime + name, true)).body.pipeThrough(counter()).pipeThrough(new DecompressionStream("gzip"));
  const started = await start(load, (line) => line.startsWith("{") && postMessage(JSON.parse(line)));
  postMessage({ status: "Starting Python" });
  started.write("bundle.zip", await (await download(PYTHON_FILES.bundle)).arrayBuffer());
  started.run(`
import sys, zipfile
zipfile.ZipFile("/tmp/bundle.zip").extractall("/tmp/site")
sys.path.insert(0, "/tmp/site")
from website.browser import driver
driver.start()
`);
  return started;
}

onmessage = async ({ data: { job, upload } }) => {
  // Chrome refuses to read a file that has changed since it was chosen.
  const content = upload && (await upload.arrayBuffer().catch(() => null));
  if (content === null) return postMessage({ end: "unreadable" });
  try {
    python ??= await begin();
    if (content) python.write("upload", content);
    python.write("job.json", new TextEncoder().encode(JSON.stringify(job)));
    python.run("driver.work()");
  } catch (error) {
    postMessage({ end: "broken", cause: String(error.message ?? error) });
  }
};
