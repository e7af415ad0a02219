// The reader's own file: its first rows, and its columns in the form's menus.

import { button, element, table } from "./dom.js";

// What was set for one table, or for the book's example, would be wrong for another.
const OF_THE_TABLE = ["threshold", "happiness", "lower_is_better", "limits", "gaussian", "sds", "untried", "min_count", "success", "wide", "ignore", "decimal", "encoding", "sheet"];
// These decide what the file's rows and columns are.
export const READING = ["encoding", "sheet"];

export class OwnFile {
  #hadFile = false;

  constructor(settings) {
    this.settings = settings;
    this.menus = settings.controls.filter((control) => "columns" in control.dataset);
    this.rows = element("div", { className: "first-rows", hidden: true, tabIndex: 0, role: "group", ariaLabel: "The file's first rows" });
    settings.picker.parentElement.append(this.rows);
    this.another = button("Add a column", () => this.#addArmMenu().focus(), "quiet");
    this.another.hidden = true;
    settings.control("arm").parentElement.append(this.another);
  }

  /** Only the first file keeps what the reader has typed, since that was meant for it. */
  forgetLastTable() {
    const { settings } = this, values = settings.values();
    for (const name of OF_THE_TABLE) {
      if (name in values && (this.#hadFile || values[name] === settings.bookValues[name])) settings.set(name, "");
    }
    this.#hadFile = true;
  }

  reset() {
    this.#hadFile = false;
    this.clear();
  }

  /** Take away all that came from a file. */
  clear() {
    this.rows.hidden = this.another.hidden = true;
    for (const extra of this.settings.form.querySelectorAll("select.extra")) extra.remove();
    for (const menu of this.menus) menu.replaceChildren(new Option("(not set)", ""));
  }

  /** Columns that the reader had `chosen` stay so, if the file has them. Else the guesses hold. */
  show({ header, rows, guesses }, chosen) {
    this.clear();
    this.rows.replaceChildren(table(header, rows));
    this.rows.hidden = this.another.hidden = false;
    for (const menu of this.menus) {
      menu.append(...header.map((column) => new Option(column, column)));
      const before = [chosen[menu.name]].flat();
      const stands = before.every((column) => column && header.includes(column));
      const [first = "", ...others] = stands ? before : [guesses[menu.name] ?? ""].flat();
      menu.value = first;
      for (const column of others) this.#addArmMenu().value = column;
    }
    this.settings.changed();
  }

  /** An option may be named by several columns together. */
  #addArmMenu() {
    const first = this.settings.control("arm");
    const options = [...first.options].map((option) => new Option(option.text, option.value));
    const menu = element("select", { className: "extra", ariaLabel: "Another column that names the option" }, ...options);
    [...first.parentElement.querySelectorAll("select")].at(-1).after(menu);
    return menu;
  }
}
