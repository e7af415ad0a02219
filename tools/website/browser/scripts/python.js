// The page's end of the worker that runs Python.

export class Python {
  /** Whether it has been downloaded. */
  loaded = false;
  /** Whether it is ready for a job. Stopping one ends it. */
  running = false;
  /** How many times it has been ended or restored, and so has forgotten its runs. */
  life = 0;
  #isAltered = false; // whether it has run the reader's code, which may have changed anything in it
  #worker;
  #job; // the one that has been asked for, with whether it `isSent`

  /**
   * Do one job. Its messages go to `listen`, but for the last, which is the result. That has an
   * `end`: "done" or "failed" from Python, "stopped" by `stop`, "unreadable" if the upload
   * is, or "broken", with a `cause`.
   */
  ask(job, upload, listen) {
    return new Promise((resolve) => {
      this.#job = { request: { job, upload }, listen, resolve };
      try {
        this.#worker ??= this.#newWorker();
        this.#worker.postMessage("load");
      } catch (error) {
        this.#end({ end: "broken", cause: error.message });
      }
    });
  }

  /** A worker that is still loading is kept for the next job, so that two never load at once. */
  stop() {
    if (this.#job?.isSent) this.#dismiss();
    else if (this.#job) this.#worker.postMessage("abort");
    this.#end({ end: "stopped" });
  }

  #newWorker() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => this.#receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.#end({ end: "broken", cause: event.message ?? "its files did not load" });
    };
    return worker;
  }

  #receive(message) {
    if (message.ready) this.#send();
    else if (message.end) this.#end(message);
    else this.#job?.listen(message);
  }

  #send() {
    this.loaded = this.running = true;
    if (!this.#job || this.#job.isSent) return;
    this.#job.isSent = true;
    const { job, upload } = this.#job.request;
    const afresh = this.#isAltered && job.task !== "archive"; // which saves the run that Python holds
    if (afresh) this.life += 1;
    if (job.task !== "archive") this.#isAltered = job.task === "exercise" || Boolean(job.cells?.some(({ edited }) => edited));
    this.#worker.postMessage({ job, upload, afresh });
  }

  #end(result) {
    if (result.end === "broken") this.#dismiss();
    this.#job?.resolve(result);
    this.#job = undefined;
  }

  #dismiss() {
    if (this.#worker) this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.running = this.#isAltered = false;
    this.life += 1;
  }
}
