// The reader's own file: its first rows, and its columns in the form's menus.

import { button, element, table } from "./dom.js";

// The example's standard says nothing of the reader's table.
const STANDARDS = ["threshold", "probability"];
// These decide what the file's rows and columns are.
export const READING = ["encoding", "sheet"];

export class OwnFile {
  /** Whether the form shows the file as it is now chosen. */
  isShown = false;
  #header; // of the table that the settings are for

  constructor(settings) {
    this.settings = settings;
    this.menus = settings.controls.filter((control) => "columns" in control.dataset);
    this.rows = element("div", { className: "first-rows", hidden: true, tabIndex: 0, role: "group", ariaLabel: "The file's first rows" });
    settings.picker.parentElement.append(this.rows);
    this.another = button("Add a column", () => this.#addArmMenu().focus(), "quiet");
    this.another.hidden = true;
    settings.control("arm").parentElement.append(this.another);
  }

  /** Whether the settings were made for a table with the header of this preview. */
  fits(preview) {
    return Boolean(preview) && JSON.stringify(preview.header) === this.#header;
  }

  /** Clear the sheet and encoding that the last table needed. Returns whether there were any. */
  forgetReading() {
    const given = READING.filter((name) => this.#header && this.settings.control(name).value);
    for (const name of given) this.settings.set(name, "");
    return given.length > 0;
  }

  /** All others. Only the first table keeps what the reader has typed, since that was meant for it. */
  forgetSettings() {
    const { settings } = this, values = settings.values();
    for (const [name, value] of Object.entries(settings.bookValues)) {
      const isOfTable = STANDARDS.includes(name) || "columns" in settings.control(name).dataset;
      const isStale = this.#header || values[name] === value;
      if (isStale && !READING.includes(name)) settings.set(name, isOfTable ? "" : value);
    }
    this.#removeExtraMenus();
  }

  reset() {
    this.#header = undefined;
    this.hide();
    this.#fillMenus([]);
  }

  hide() {
    this.isShown = false;
    this.rows.hidden = this.another.hidden = true;
  }

  /** Columns that the reader has chosen stay so, if the file has them. Else the guesses hold. */
  show({ header, rows, guesses }) {
    const chosen = this.settings.values();
    this.#header = JSON.stringify(header);
    this.isShown = true;
    this.rows.replaceChildren(table(header, rows));
    this.rows.hidden = this.another.hidden = false;
    this.#fillMenus(header);
    for (const menu of this.menus) {
      const before = [chosen[menu.name]].flat();
      const stands = before.every((column) => column && header.includes(column));
      const [first = "", ...others] = stands ? before : [guesses[menu.name] ?? ""];
      menu.value = first;
      for (const column of others) this.#addArmMenu().value = column;
    }
    this.settings.changed();
  }

  #fillMenus(header) {
    this.#removeExtraMenus();
    for (const menu of this.menus) {
      menu.replaceChildren(new Option("(not set)", ""), ...header.map((column) => new Option(column, column)));
    }
  }

  #removeExtraMenus() {
    for (const extra of this.settings.form.querySelectorAll("select.extra")) extra.remove();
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
