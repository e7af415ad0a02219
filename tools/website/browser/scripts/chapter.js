// A chapter that can run: what each of the reader's actions does to the parts of the page.

import * as cost from "./cost.js";
import { Dock } from "./dock.js";
import { setBusy } from "./dom.js";
import { Editable } from "./editable.js";
import { findExercises } from "./exercises.js";
import { settled } from "./mathematics.js";
import { addOutput, Outputs } from "./outputs.js";
import { OwnFile, READING } from "./own_file.js";
import { markChanges, resultsPanel, saveArchive } from "./results.js";
import { Runner } from "./runner.js";
import { Settings } from "./settings.js";
import { isSupported, TOO_OLD } from "./support.js";

export class Chapter {
  #isNewFile = false; // whether it has yet to be read
  #awaitedRun; // one that goes on when its file has been chosen again
  #acceptedSeconds = cost.LONG;

  constructor(form) {
    this.book = JSON.parse(form.querySelector("script").textContent);
    this.settings = new Settings(form);
    this.outputs = new Outputs(this.book.cells);
    this.runner = new Runner(this.book.name, (...news) => this.#report(...news));
    this.dock = new Dock({
      onSettings: () => this.#toggleSettings(),
      onRun: () => this.run(),
      onStop: () => this.runner.stop(),
    });
    // Nothing competes with the front page's game, until the reader opens the settings.
    this.dock.root.hidden = this.book.name === "index";
    this.editedCells = this.#makeCellsEditable();
    this.exercises = findExercises((editable, checks) => this.runExercise(editable, checks));
    this.ownFile = this.settings.picker && new OwnFile(this.settings);
    form.closest(".settings-place").after(this.dock.root);
    this.#listenTo(form);

    const fromAddress = this.settings.readAddress();
    this.#report("idle", fromAddress ? "The address has changed the settings. Press Run to use them." : "");
  }

  /** Run the chapter or, from a block that is being edited, its cells up to `until`. */
  run({ until, editable } = {}) {
    if (this.runner.busy) return;
    if (this.settings.file() && !this.ownFile.isShown) return this.#preview({ until, editable });
    this.settings.land();
    if (isSupported() && this.#seconds() > this.#acceptedSeconds) return this.#warn({ until, editable });

    const cells = this.book.cells.map((cell) => {
      const source = this.editedCells.get(cell.index)?.code ?? cell.source;
      return { ...cell, source, edited: source !== cell.source };
    });
    let headline = [];
    this.settings.explain();
    this.dock.setResults(null);
    this.runner.start({ task: "run", ...this.#given(), cells, until, axes: this.settings.file() ? {} : this.book.axes }, {
      upload: this.settings.file(),
      editable,
      listen: (message) => (message.headline ? (headline = message.headline) : this.outputs.receive(message)),
      finish: (result) => {
        if (result.end === "unreadable") this.#askForFileAgain({ until, editable });
        return this.#finishRun(result, until === undefined && headline);
      },
    });
  }

  runExercise(editable, checks) {
    if (this.runner.busy) return;
    this.dock.close();
    editable.output.replaceChildren();
    this.runner.start({ task: "exercise", code: editable.code, checks, cells: this.book.cells }, {
      editable,
      listen: (message) => addOutput(editable.output, message),
      finish: (result) => this.#forgetIfEnded(result),
    });
  }

  download() {
    if (this.runner.busy) return;
    this.runner.start({ task: "archive" }, {
      finish: (result) => {
        if (result.end !== "done") return this.#forgetIfEnded(result);
        saveArchive(this.book.name, result.archive);
        return `Saved as ${this.book.name}.zip.`;
      },
    });
  }

  /** Back to the book's settings, code and results. Answers to exercises stay. */
  async reset() {
    await this.runner.stop();
    this.#awaitedRun = undefined;
    this.ownFile?.reset();
    this.settings.reset();
    this.editedCells.forEach((editable) => editable.reset());
    this.outputs.restore();
    this.dock.setResults(null);
    this.#report("idle", "The page shows the book's own results.");
  }

  /** A file has been chosen, or is to be read in another way. */
  async #readFile(isNew) {
    await this.runner.stop();
    this.#isNewFile ||= isNew;
    this.dock.setResults(null);
    this.outputs.clear();
    this.settings.changed();
    this.#preview(this.#awaitedRun);
    this.#awaitedRun = undefined;
  }

  /** Show the file's first rows. Then do any `task`, if the settings were made for this table. */
  async #preview(task) {
    const { ownFile, settings } = this;
    let next;
    ownFile.hide();
    settings.explain();
    await this.runner.start({ task: "preview", ...this.#given() }, {
      upload: settings.file(),
      finish: ({ end, preview, problems }) => {
        if (end === "unreadable") this.#askForFileAgain(task);
        if (end === "stopped") return "Stopped before your file was read. Press Run to read it.";
        if (!preview && !problems) return;
        const isNewFile = this.#isNewFile;
        this.#isNewFile = false;
        if (isNewFile && !ownFile.fits(preview) && ownFile.forgetReading()) {
          next = () => this.#preview(task);
          return;
        }
        settings.explain(problems);
        if (!preview) return "The file could not be read. See the settings.";
        if (ownFile.fits(preview)) next = task && (() => this.run(task));
        else ownFile.forgetSettings();
        ownFile.show(preview);
        return "Check the columns and the threshold, and press Run.";
      },
    });
    next?.();
  }

  #askForFileAgain(task) {
    this.#awaitedRun = task;
    this.ownFile.hide();
    this.settings.show(this.settings.picker);
    this.settings.picker.click();
  }

  #given() {
    const file = this.settings.file();
    return { values: this.settings.values(), upload: file ? { name: file.name } : null };
  }

  /** `headline` is false unless the whole chapter was run. */
  async #finishRun({ end, problems }, headline) {
    await settled();
    const isOwn = Boolean(this.settings.file());
    this.settings.explain(problems);
    if (end !== "done") {
      if (isOwn && (problems || end !== "failed")) this.outputs.clear();
      else if (end !== "failed") this.outputs.restore();
      return end === "stopped" && !isOwn ? "Stopped. The page shows the book's own results." : undefined;
    }
    const changed = markChanges(this.outputs.figures(), isOwn ? new Map() : this.outputs.bookFigures);
    if (!headline) return;
    const panel = resultsPanel({
      headline,
      bookHeadline: isOwn ? null : this.book.headline,
      changed,
      onFollow: () => this.dock.close(),
      onDownload: () => this.download(),
    });
    // The answer about a file is a sentence on the page, which the panel would only hide.
    this.dock.setResults(panel, !isOwn);
    if (isOwn) changed[0]?.closest("section").scrollIntoView();
  }

  /** A Python that has been stopped has taken the last run's figures with it. */
  #forgetIfEnded({ end }) {
    if (end === "stopped" || end === "broken") this.dock.setResults(null);
  }

  #seconds(changes = {}) {
    const run = cost.seconds(this.book.cost, { ...this.settings.values(), ...changes }, this.settings.bookValues);
    return run + (this.runner.hasStarted() ? 0 : cost.START_UP);
  }

  #warn(task) {
    const seconds = this.#seconds(), values = this.settings.values();
    const smaller = Object.entries(this.book.smaller).map(([name, most]) => [name, String(Math.min(most, values[name]))]);
    const quicker = this.#seconds(Object.fromEntries(smaller));
    const answers = {};
    if (quicker < seconds / 2) {
      answers[`Use a smaller size (${cost.inWords(quicker)})`] = () => {
        for (const [name, value] of smaller) this.settings.set(name, value);
        this.settings.changed();
        this.#acceptedSeconds = Math.max(quicker, cost.LONG);
        this.run(task);
      };
    }
    answers["Run anyway"] = () => {
      this.#acceptedSeconds = seconds;
      this.run(task);
    };
    this.dock.ask("A long run", `With these settings the chapter would take roughly ${cost.inWords(seconds)} in a browser.`, answers);
  }

  #toggleSettings() {
    this.dock.close();
    if (this.settings.isFloating()) this.settings.land();
    else this.settings.show();
  }

  #makeCellsEditable() {
    const editables = new Map();
    for (const { index, source } of this.book.cells) {
      const shown = document.querySelector(`#cell-${index} .cell_input > div`);
      const onRun = (editable) => this.run({ until: index, editable });
      if (shown) editables.set(index, new Editable({ shown, original: source, onRun }));
    }
    return editables;
  }

  #listenTo(form) {
    form.querySelector(".actions").hidden = false;
    const unavailable = form.querySelector(".unavailable");
    unavailable.hidden = isSupported();
    unavailable.firstChild.textContent = `${TOO_OLD} In a terminal, use `;

    form.querySelector(".reset").onclick = () => this.reset();
    form.onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
    form.onchange = ({ target }) => {
      if (target === this.settings.picker && this.settings.takeFile()) this.#readFile(true);
      else if (READING.includes(target.name) && this.settings.file()) this.#readFile(false);
    };
    this.settings.onchange = () => this.#estimate();
    if (this.dock.root.hidden) this.settings.fold.addEventListener("toggle", () => (this.dock.root.hidden = false));
  }

  #estimate() {
    const seconds = this.#seconds(), startUp = this.runner.hasStarted() ? "" : ", with Python's start-up";
    this.settings.form.querySelector(".estimate").textContent = seconds > 0 && seconds < Infinity ? `Roughly ${cost.inWords(seconds)}${startUp}` : "";
  }

  #report(state, message, share) {
    const busy = state === "running";
    const megabytes = busy ? 0 : this.runner.megabytes();
    const download = megabytes ? ` (loads ${megabytes} MB, once)` : "";
    this.dock.report(state, message, share);
    this.#estimate();
    this.dock.run.textContent = megabytes ? `Run (${megabytes} MB)` : "Run";
    const submit = this.settings.form.querySelector("[type=submit]");
    submit.textContent = `Run${download}`;
    setBusy(submit, busy);
    for (const editable of [...this.editedCells.values(), ...this.exercises]) editable.setState(busy, download);
  }
}
