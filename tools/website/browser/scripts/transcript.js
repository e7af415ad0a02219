// A run as the account keeps it, made from Python's messages.

import { element } from "./dom.js";
import { addOutput } from "./outputs.js";

export class Transcript {
  /** By place, of the cells that have ended. */
  outputs = [];
  headline = [];
  failedAt;
  #open; // the cell under way

  /** `job` is what Python was asked to do. */
  constructor(job, basis) {
    Object.assign(this, { job, basis });
  }

  /** Returns whether the message has ended a cell. */
  receive(message) {
    if ("began" in message) {
      const alt = message.as_in_book ? this.job.cells[message.began].alt : null;
      this.#open = { place: message.began, output: element("div", { className: "cell_output" }), alt };
    } else if (message.headline) {
      this.headline = message.headline;
    } else if (this.#open) {
      const { place, output, alt } = this.#open;
      addOutput(output, message, alt);
      if (message.error) this.failedAt = place;
      if (message.error || message.ran) {
        this.outputs[place] = output;
        this.#open = undefined;
        return true;
      }
    }
    return false;
  }
}
