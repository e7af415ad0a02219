// Gives Python one job at a time, and tells the reader how it is going.

import { Python } from "./python.js";
import { isSupported, TOO_OLD } from "./support.js";

export class Runner {
  busy = false;
  #python = new Python();
  #last = Promise.resolve();

  /** `report({ state, message, share, holds }, editable)` is told of every change. */
  constructor(chapterName, report) {
    this.chapterName = chapterName;
    this.report = report;
  }

  hasStarted() {
    return this.#python.running;
  }

  /** It changes whenever Python forgets its runs. */
  life() {
    return this.#python.life;
  }

  /** What the next job must first download. */
  megabytes() {
    return this.#python.loaded ? 0 : Math.round(PYTHON_FILES.bytes / 1e6);
  }

  /**
   * Do a job. `listen` hears its messages, and `finish` its result, before the reader is told that
   * it has ended; `finish` may return another `message` for that, and say how long it `holds`.
   * A job that `editable` began ends there. Resolves when the reader has been told.
   */
  start(job, { upload, listen = () => {}, finish = () => {}, editable }) {
    this.busy = true;
    this.report({ state: "running", message: "Starting" }, editable);
    this.#last = this.#ask(job, upload, (message) => {
      if (message.status) this.report({ state: "running", message: message.status, share: message.share }, editable);
      else listen(message);
    }).then(async (result) => {
      const state = { done: "done", stopped: "idle", unreadable: "idle" }[result.end] ?? "failed";
      const news = { state, message: this.#inWords(result), ...(await finish(result)) };
      this.busy = false;
      this.report(news, editable);
    });
    return this.#last;
  }

  /** Resolves when no job is left. */
  stop() {
    this.#python.stop();
    return this.#last;
  }

  async #ask(job, upload, listen) {
    if (!isSupported()) return { end: "unsupported" };
    return this.#python.ask({ chapter: this.chapterName, on_phone: matchMedia("(max-width: 600px)").matches, ...job }, upload, listen);
  }

  #inWords({ end, message, cause }) {
    const instead = `In a terminal, use: satisficing run ${this.chapterName} -p NAME VALUE`;
    if (end === "unsupported") return `${TOO_OLD} ${instead}`;
    if (end === "unreadable") return "Your file has changed, and this browser needs you to choose it again. Its settings will stay.";
    if (end === "broken") return `Python could not run in this browser (${cause}). ${instead}`;
    return end === "stopped" ? "Stopped." : message ?? "";
  }
}
