// A chapter that can run. The reader's actions only add to the account, or change the screen.
// `#refresh` then works out what the page shows, by comparing the two.

import { Account, basisOf, isCurrent, upTo } from "./account.js";
import { Dock } from "./dock.js";
import { setBusy } from "./dom.js";
import { Editable } from "./editable.js";
import { findExercises } from "./exercises.js";
import { FileReading } from "./file_reading.js";
import { LongRuns } from "./long_runs.js";
import { settled } from "./mathematics.js";
import { Outputs } from "./outputs.js";
import { addFlips, resultsPanel, saveArchive } from "./results.js";
import { Runner } from "./runner.js";
import { Settings } from "./settings.js";
import { isSupported, TOO_OLD } from "./support.js";
import { Transcript } from "./transcript.js";

const STALE = "Some results are out of date. Press Run to update them.";

export class Chapter {
  #news = { state: "idle", message: "", holds: () => true }; // of the latest job

  constructor(form) {
    this.book = JSON.parse(form.querySelector("script").textContent);
    this.settings = new Settings(form);
    this.outputs = new Outputs(this.book.cells);
    const sources = this.book.cells.map(({ source }) => source);
    this.account = new Account({ basis: basisOf(0, this.settings.bookValues, sources), outputs: this.outputs.book });
    this.runner = new Runner(this.book.name, (news, editable) => this.#tell(news, editable));
    this.dock = new Dock({
      onSettings: () => this.#toggleSettings(),
      onRun: () => this.run(),
      onStop: () => this.runner.stop(),
    });
    // Nothing competes with the front page's game, until the reader opens the settings.
    this.dock.root.hidden = this.book.name === "index";
    this.editables = this.#makeCellsEditable();
    this.exercises = findExercises(this, () => this.#refresh());
    this.file = this.settings.picker && new FileReading(this);
    this.longRuns = new LongRuns(this);
    form.closest(".settings-place").after(this.dock.root);
    this.#listenTo(form);

    if (this.settings.readAddress()) this.#tell({ state: "idle", message: "The address has changed the settings. Press Run to use them." });
  }

  /** Run the chapter or, from a block that is being edited, its cells up to the place `until`. */
  run({ until, editable } = {}) {
    if (this.runner.busy) return;
    const again = () => this.run({ until, editable });
    if (this.file?.needsPreview()) return this.file.preview(again);
    this.settings.land();
    if (isSupported() && this.longRuns.needsAsking()) return this.longRuns.ask(again);

    const upload = this.settings.file(), sources = this.#sources();
    const cells = this.book.cells.map((cell, place) => ({ ...cell, source: sources[place], edited: sources[place] !== cell.source }));
    const run = new Transcript({ task: "run", ...this.settings.given(), cells, until, axes: upload ? {} : this.book.axes }, this.#screen());
    this.settings.explain();
    this.dock.close();
    this.editables.forEach((each) => each.tell());
    this.#compute(run, { upload, editable, again });
  }

  /** Only the Python that drew a run's figures can save them. If it has forgotten them, the run is repeated. */
  async download(run) {
    if (this.runner.busy) return;
    if (run.life !== this.runner.life()) {
      run = new Transcript(run.job, run.basis);
      await this.#compute(run, { upload: this.file?.asFound() });
      if (!run.panel) return;
    }
    this.runner.start({ task: "archive" }, {
      finish: ({ end, archive }) => {
        if (end !== "done") return;
        saveArchive(this.book.name, archive);
        return { message: `Saved as ${this.book.name}.zip.` };
      },
    });
  }

  /** Back to the book's settings, code and results. Answers to exercises stay. */
  async reset() {
    await this.runner.stop();
    this.account.forget();
    this.file?.reset();
    this.settings.reset();
    this.editables.forEach((editable) => editable.reset());
    this.#tell({ state: "idle", message: "The page shows the book's own results." });
  }

  #askToReset() {
    const edited = [...this.editables.values()].filter((editable) => editable.isEdited()).length;
    if (!edited) return this.reset();
    this.settings.land();
    this.dock.ask("Reset", `This erases your edits to ${edited === 1 ? "1 cell" : `${edited} cells`}.`, {
      "Keep my edits": () => {},
      "Erase them and reset": () => this.reset(),
    });
  }

  #compute(run, { upload, editable, again }) {
    return this.runner.start(run.job, {
      upload,
      editable,
      listen: (message) => {
        if (message.content) {
          this.file.found(message.content);
          run.basis = run.basis.with(0, this.file.version());
        } else if (run.receive(message)) {
          if (!upload) addFlips(run.outputs.at(-1), this.outputs.bookFigures, this.outputs.heading(run.outputs.length - 1));
          this.account.add(run);
          this.#refresh();
        }
      },
      finish: (result) => (result.end === "unreadable" ? this.file.askAgain(again) : this.#finish(run, result)),
    });
  }

  /** Gives the news of a run's end, which holds for as long as what led to it is on the screen. */
  async #finish(run, { end, problems }) {
    await settled();
    const { failedAt, job: { until } } = run;
    const restsOn = (basis) => () => isCurrent(basis, this.#screen());
    if (problems) {
      this.settings.explain(problems, run.job.values);
      return { holds: restsOn(upTo(run.basis, -1)) };
    }
    if (failedAt !== undefined) {
      this.outputs.revealError();
      const where = failedAt < until ? " in an earlier cell" : "";
      return { message: `The run stopped at an error${where}.`, holds: restsOn(upTo(run.basis, failedAt)) };
    }
    if (end !== "done") return;
    if (until === undefined) this.#complete(run);
    return { holds: restsOn(upTo(run.basis, until ?? Infinity)) };
  }

  #complete(run) {
    const isOwn = Boolean(run.job.upload);
    run.life = this.runner.life();
    run.panel = resultsPanel({
      run,
      book: isOwn ? null : { headline: this.book.headline, figures: this.outputs.bookFigures },
      heading: (place) => this.outputs.heading(place),
      onFollow: () => this.dock.close(),
      onDownload: () => this.download(run),
    });
    this.account.complete(run);
    this.#refresh();
    // The answer about a file is a sentence on the page, which the panel would only hide.
    if (isOwn) document.querySelector(".cell_output figure.plot")?.closest("section").scrollIntoView();
    else this.dock.openResults();
  }

  #sources() {
    return this.book.cells.map(({ source }, place) => this.editables.get(place)?.code ?? source);
  }

  #screen() {
    return basisOf(this.file?.version() ?? 0, this.settings.values(), this.#sources());
  }

  /** News is shown while it `holds`. Unless it says otherwise, that is until the screen changes. */
  #tell({ state, message, share, holds }, editable) {
    const screen = this.#screen();
    holds ??= () => state === "running" || isCurrent(screen, this.#screen());
    editable?.tell({ state, message, holds });
    this.#news = { state, message: editable && state !== "running" ? "" : message, share, holds };
    this.#refresh();
  }

  #refresh() {
    const screen = this.#screen();
    const outputs = this.book.cells.map((_, place) => this.account.output(place, screen));
    this.outputs.show(outputs);
    const results = this.account.results(screen);
    this.dock.setResults(results.run?.panel, results.isStale);

    const { state, message, share } = this.#news.holds() ? this.#news : { state: "idle" };
    const needsRun = state !== "failed" && outputs.some(({ isStale }) => isStale);
    this.dock.report(state, message || (needsRun ? STALE : ""), share);
    this.#refreshButtons();
  }

  #refreshButtons() {
    const { busy } = this.runner, { form } = this.settings, megabytes = this.runner.megabytes();
    const download = megabytes ? ` (loads ${megabytes} MB, once)` : "";
    if (!busy) this.dock.run.textContent = megabytes ? `Run (${megabytes} MB)` : "Run"; // or Stop would move under the pointer
    form.querySelector(".estimate").textContent = this.longRuns.estimate();
    const submit = form.querySelector("[type=submit]");
    submit.textContent = `Run${download}`;
    setBusy(submit, busy);
    for (const block of [...this.editables.values(), ...this.exercises]) block.refresh(busy, download);
  }

  #changed() {
    this.dock.dropQuestion();
    this.#refresh();
  }

  #toggleSettings() {
    this.dock.close();
    if (this.settings.isFloating()) this.settings.land();
    else this.settings.show();
  }

  /** By place. A cell that hides its code has none. */
  #makeCellsEditable() {
    const editables = new Map();
    this.book.cells.forEach(({ index, source }, place) => {
      const shown = document.querySelector(`#cell-${index} .cell_input > div`);
      const onRun = (editable) => this.run({ until: place, editable });
      if (shown) editables.set(place, new Editable({ shown, original: source, onRun, onChange: () => this.#changed() }));
    });
    return editables;
  }

  #listenTo(form) {
    form.querySelector(".actions").hidden = false;
    const unavailable = form.querySelector(".unavailable");
    unavailable.hidden = isSupported();
    unavailable.firstChild.textContent = `${TOO_OLD} In a terminal, use `;

    form.querySelector(".reset").onclick = () => this.#askToReset();
    form.onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
    this.settings.onchange = () => this.#changed();
    if (this.dock.root.hidden) this.settings.fold.addEventListener("toggle", () => (this.dock.root.hidden = false));
  }
}
