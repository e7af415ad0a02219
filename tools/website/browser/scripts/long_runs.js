// How long a run would take, and the question before one that would take minutes.

import * as cost from "./cost.js";

export class LongRuns {
  #acceptedSeconds = cost.LONG;

  constructor({ book, settings, runner, dock }) {
    Object.assign(this, { book, settings, runner, dock });
  }

  needsAsking() {
    return this.#seconds() > this.#acceptedSeconds;
  }

  /** `run` is called if the reader goes on. */
  ask(run) {
    const seconds = this.#seconds(), values = this.settings.values();
    const smaller = Object.entries(this.book.smaller).map(([name, most]) => [name, String(Math.min(most, cost.number(values[name])))]);
    const quicker = this.#seconds(Object.fromEntries(smaller));
    const answers = {};
    if (quicker < seconds / 2) {
      answers[`Use a smaller size (${cost.inWords(quicker)})`] = () => {
        for (const [name, value] of smaller) this.settings.set(name, value);
        this.settings.changed();
        this.#acceptedSeconds = Math.max(quicker, cost.LONG);
        run();
      };
    }
    answers["Run anyway"] = () => {
      this.#acceptedSeconds = seconds;
      run();
    };
    this.dock.ask("A long run", `With these settings the chapter would take roughly ${cost.inWords(seconds)} in a browser.`, answers);
  }

  estimate() {
    const seconds = this.#seconds(), startUp = this.runner.hasStarted() ? "" : ", with Python's start-up";
    return seconds > 0 && seconds < Infinity ? `Roughly ${cost.inWords(seconds)}${startUp}` : "";
  }

  #seconds(changes = {}) {
    const run = cost.seconds(this.book.cost, { ...this.settings.values(), ...changes }, this.settings.bookValues);
    return run + (this.runner.hasStarted() ? 0 : cost.START_UP);
  }
}
