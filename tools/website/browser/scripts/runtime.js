// Start Python. This file and ../../live/runtime.py are all that know which Python it is.

import { ConsoleStdout, File, OpenFile, PreopenDirectory, WASI } from "@bjorn3/browser_wasi_shim";

const LIBRARY = "/usr/local/lib/python315.zip";
const PAGE = 65536; // bytes, by which a memory grows
const MPL_DATA = `${LIBRARY}/matplotlib/mpl-data`;

/**
 * `load(name)` gives one of the runtime's files as a stream, unpacked.
 * Each line that Python writes to its real standard output goes to `onLine`.
 * Returns { write(name, bytes), run(code), snapshot() }. Files are written to /tmp.
 */
export async function start(load, onLine) {
  const [module, library] = await Promise.all([
    load("python.bin").then((stream) =>
      WebAssembly.compileStreaming(new Response(stream, { headers: { "Content-Type": "application/wasm" } }))),
    load("library.bin").then((stream) => new Response(stream).arrayBuffer()),
  ]);
  const errors = [];
  const tmp = new PreopenDirectory("/tmp", new Map());
  const wasi = new WASI(["python"], ["HOME=/tmp", "TMPDIR=/tmp", "MPLCONFIGDIR=/tmp/matplotlib", "PYTHONTZPATH="], [
    new OpenFile(new File([])),
    ConsoleStdout.lineBuffered(onLine),
    ConsoleStdout.lineBuffered((line) => errors.push(line)),
    new PreopenDirectory("/usr/local/lib", new Map([["python315.zip", new File(library, { readonly: true })]])),
    new PreopenDirectory(MPL_DATA, new Map()),
    tmp,
  ], { debug: false });
  const imports = { wasi_snapshot_preview1: { ...wasi.wasiImport, poll_oneoff: wait }, host: { call: () => -1 } };
  let instance = await WebAssembly.instantiate(module, imports);
  wasi.initialize(instance);

  /** The shim looks for a clock's flags 4 bytes too early, and so takes the time at which to wake for a length of time. */
  function wait(subscription, ...rest) {
    const memory = new DataView(instance.exports.memory.buffer), start = subscription >>> 0;
    memory.setUint16(start + 36, memory.getUint16(start + 40, true), true);
    return wasi.wasiImport.poll_oneoff(subscription, ...rest);
  }

  function run(code) {
    const bytes = new TextEncoder().encode(code);
    const place = instance.exports.host_alloc(bytes.length) >>> 0;
    new Uint8Array(instance.exports.memory.buffer, place, bytes.length).set(bytes);
    errors.length = 0;
    if (instance.exports.turn(place, bytes.length)) throw new Error(errors.at(-1) ?? "Python stopped");
  }

  /** Returns a function that puts Python back as it now is. Python must have no file open. */
  function snapshot() {
    const bytes = new Uint8Array(instance.exports.memory.buffer).slice(), descriptors = [...wasi.fds];
    return async () => {
      instance = wasi.inst = await WebAssembly.instantiate(module, imports); // since a memory cannot shrink
      const { memory } = instance.exports;
      memory.grow((bytes.length - memory.buffer.byteLength) / PAGE);
      new Uint8Array(memory.buffer).set(bytes);
      wasi.fds = [...descriptors];
    };
  }

  run(`
import io, zipfile
inner = zipfile.ZipFile("${LIBRARY}").read("matplotlib/mpl-data.zip")
zipfile.ZipFile(io.BytesIO(inner)).extractall("${MPL_DATA}")
del inner
`);
  return { run, snapshot, write: (name, bytes) => tmp.dir.contents.set(name, new File(bytes)) };
}
