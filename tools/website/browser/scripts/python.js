// The page's end of the worker that runs Python.

export class Python {
  /** Whether it has been downloaded. */
  loaded = false;
  /** Whether it is ready for a job. Stopping one ends it. */
  running = false;
  #worker;
  #finish;

  /**
   * Do one job. Its messages go to `listen`, but for the last, which is the result. That has an
   * `end`: "done" or "failed" from Python, "stopped" by `stop`, "unreadable" if the upload
   * is, or "broken", with a `cause`.
   */
  ask(job, upload, listen) {
    return new Promise((resolve) => {
      this.#finish = (result) => {
        if (result.end === "done" || result.end === "failed") this.loaded = this.running = true;
        else if (result.end !== "unreadable") this.#dismiss();
        this.#finish = undefined;
        resolve(result);
      };
      try {
        this.#worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
        this.#worker.onmessage = ({ data }) => (data.end ? this.#finish(data) : listen(data));
        this.#worker.onerror = (event) => {
          event.preventDefault();
          this.#finish?.({ end: "broken", cause: event.message ?? "its files did not load" });
        };
        this.#worker.postMessage({ job, upload });
      } catch (error) {
        this.#finish({ end: "broken", cause: error.message });
      }
    });
  }

  stop() {
    this.#finish?.({ end: "stopped" });
  }

  #dismiss() {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.running = false;
  }
}
