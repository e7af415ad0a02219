// A block of code that the reader can edit and run. What they write survives a reload.

import { button, element, hide, setBusy, setText, unfold } from "./dom.js";
import { recall, remember, watch } from "./storage.js";

const KEYS = "Ctrl+Enter runs. Escape and then Tab leaves the editor.";
let count = 0;

export class Editable {
  #editor;
  #erased; // what Start again took away, until the code next changes
  #news;

  /**
   * `shown` is the block as the book prints it, and `original` its code. `key` files the reader's
   * version. `invitation` and `action` are the texts of the buttons that open it and run it.
   */
  constructor({ shown, original, key = original, invitation = "Edit", action = "Run this code", onRun, onChange }) {
    Object.assign(this, { shown, original, key, action, onRun, onChange });
    this.code = recall(key) ?? original;
    this.edit = button(invitation, () => this.open({ focus: true }), "invitation");
    this.run = button(action, () => onRun(this), "primary");
    this.note = element("span", { className: "note", role: "status" });
    this.keys = element("small", { id: `editor-keys-${++count}` }, KEYS);
    this.frame = element("div");
    this.again = button("Start again", () => this.#startAgainOrUndo(), "quiet");
    this.workspace = element("div", { hidden: true }, this.frame, element("p", { className: "actions" }, this.run, this.again, this.note), this.keys);
    this.root = element("div", { className: "editable" });
    shown.replaceWith(this.root);
    this.root.append(shown, this.edit, this.workspace);
    watch(key, (code) => this.#follow(code ?? original));
    if (this.isEdited()) {
      unfold(this.root);
      this.open();
      const left = this.code;
      this.tell({ state: "idle", message: "Your code, as you left it. It has not been run.", holds: () => this.code === left });
    }
  }

  isEdited() {
    return this.code !== this.original;
  }

  async open({ focus = false } = {}) {
    this.#editor ??= import("./codemirror.js").then(({ createEditor }) => createEditor({
      parent: this.frame,
      code: this.code,
      label: "Python code",
      describedBy: this.keys.id,
      onChange: (code) => this.#changed(code),
      onRun: () => this.onRun(this),
    }));
    try {
      const editor = await this.#editor;
      this.workspace.hidden = false;
      if (focus) editor.focus();
      this.shown.hidden = this.edit.hidden = true;
    } catch {
      this.#editor = undefined;
      this.edit.textContent = "The editor did not load. Reload the page to try again.";
    }
  }

  /** Back to the book's code. In an editor that was opened, undoing brings the reader's back. */
  reset() {
    this.tell();
    this.#erased = undefined;
    this.#changed(this.original);
    this.#editor?.then((editor) => editor.replace(this.original));
    this.shown.hidden = this.edit.hidden = false;
    hide(this.workspace, this.edit);
  }

  /** The `state` and `message` of its latest job are shown for as long as `holds()`. */
  tell(news) {
    this.#news = news;
  }

  /** `cost` is what a run must first download, if anything. */
  refresh(busy, cost) {
    const { state, message } = this.#news?.holds() ? this.#news : { state: "idle", message: "" };
    setBusy(this.run, busy);
    setText(this.run, `${this.action}${cost}`);
    setText(this.again, this.#erased === undefined ? "Start again" : "Bring mine back");
    this.root.dataset.state = state;
    this.note.ariaBusy = String(state === "running");
    setText(this.note, message);
  }

  async #startAgainOrUndo() {
    const editor = await this.#editor, mine = this.isEdited() ? this.code : undefined;
    editor.replace(this.#erased ?? this.original);
    this.#erased = mine;
    this.onChange();
  }

  /** Take up another tab's code, so that neither tab overwrites the other's work. */
  async #follow(code) {
    this.code = code;
    this.#erased = undefined;
    await this.open();
    (await this.#editor)?.replace(this.code);
    this.onChange();
  }

  #changed(code) {
    if (code === this.code) return;
    this.code = code;
    this.#erased = undefined;
    const kept = remember(this.key, this.isEdited() ? code : null);
    this.keys.textContent = kept ? KEYS : `${KEYS} This browser will not keep your code after a reload.`;
    this.onChange();
  }
}
