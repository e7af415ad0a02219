// Has Python read the reader's file, and knows when its content is no longer what it was.

import { OwnFile, READING } from "./own_file.js";

function areEqual(one, other) {
  return one.length === other?.length && one.every((byte, i) => byte === other[i]);
}

export class FileReading {
  #changes = 0;
  #content; // as a run last found it
  #isNew = false; // whether it has yet to be read
  #awaited; // a run that goes on when its file has been chosen again

  constructor({ settings, runner }) {
    Object.assign(this, { settings, runner });
    this.form = new OwnFile(settings);
    settings.form.addEventListener("change", ({ target }) => {
      if (target === settings.picker && settings.takeFile()) this.#read(true);
      else if (READING.includes(target.name) && settings.file()) this.#read(false);
    });
  }

  /** It is 0 with no file, and never the same for two contents. */
  version() {
    return this.settings.file() ? this.#changes : 0;
  }

  /** Take note of what a run has found in the file. Some browsers read a changed one without a word. */
  found(content) {
    if (!areEqual(content, this.#content)) this.#changes += 1;
    this.#content = content;
  }

  /** The file as it was for the last run, whatever has become of it on disk. */
  asFound() {
    return this.settings.file() && new Blob([this.#content]);
  }

  needsPreview() {
    return Boolean(this.settings.file()) && !this.form.isShown;
  }

  /** Show the file's first rows. Then call any `run`, if the settings were made for this table. */
  async preview(run) {
    const { form, settings } = this;
    let next;
    form.hide();
    settings.explain();
    await this.runner.start({ task: "preview", ...settings.given() }, {
      upload: settings.file(),
      finish: ({ end, preview, problems }) => {
        if (end === "unreadable") this.askAgain(run);
        if (end === "stopped") return { message: "Stopped before your file was read. Press Run to read it." };
        if (!preview && !problems) return;
        const isNew = this.#isNew;
        this.#isNew = false;
        if (isNew && !form.fits(preview) && form.forgetReading()) {
          next = () => this.preview(run);
          return;
        }
        settings.explain(problems);
        if (!preview) return { message: "The file could not be read. See the settings." };
        if (form.fits(preview)) next = run;
        else form.forgetSettings();
        form.show(preview);
        return { message: "Check the columns and the threshold, and press Run." };
      },
    });
    next?.();
  }

  askAgain(run) {
    this.#changes += 1;
    this.#awaited = run;
    this.form.hide();
    this.settings.show(this.settings.picker);
    this.settings.picker.click();
  }

  reset() {
    this.#awaited = undefined;
    this.form.reset();
  }

  /** A file has been chosen, or is to be read in another way. */
  async #read(isNew) {
    if (isNew) this.#changes += 1;
    await this.runner.stop();
    this.#isNew ||= isNew;
    this.settings.changed();
    this.preview(this.#awaited);
    this.#awaited = undefined;
  }
}
