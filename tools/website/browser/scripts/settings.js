// The form of settings: its values, its one-line summary, its problems and the page's address.

import { button, element, unfold } from "./dom.js";

export class Settings {
  /** Called whenever a value changes. */
  onchange = () => {};
  #file;
  #refusal = { problems: {}, values: {} };

  constructor(form) {
    this.form = form;
    this.fold = form.closest("details");
    this.picker = form.querySelector("[type=file]");
    this.controls = [...form.querySelectorAll(".field > [name]")].filter((control) => control !== this.picker);
    this.bookValues = this.values();
    form.addEventListener("input", () => this.changed());
    addEventListener("popstate", () => this.#writeAddress()); // Back, within the page, leaves the form as it is
    this.#prepareToFloat();
  }

  /** The settings as they would be typed in a terminal. Several columns make a list. */
  values() {
    const read = (control) => {
      if (control.type === "checkbox") return String(control.checked);
      const menus = [...control.parentElement.querySelectorAll("select")].filter((menu) => menu.value);
      return menus.length > 1 ? menus.map((menu) => menu.value) : (menus[0] ?? control).value;
    };
    return Object.fromEntries(this.controls.map((control) => [control.name, read(control)]));
  }

  /** What a job tells Python of them. */
  given() {
    return { values: this.values(), upload: this.#file ? { name: this.#file.name } : null };
  }

  control(name) {
    return this.controls.find((control) => control.name === name);
  }

  set(name, value) {
    const control = this.control(name);
    if (control.type === "checkbox") {
      control.checked = /^(true|yes|on|1)$/i.test(value);
      return;
    }
    // A value that a menu lacks is shown all the same, for Python to accept or refuse.
    if (control.options && ![...control.options].some((option) => option.value === value)) {
      control.add(new Option(value || "(not set)", value));
    }
    control.value = value;
  }

  file() {
    return this.#file;
  }

  /**
   * Keep the file that has just been chosen, and return whether there is one. The control gets a
   * namesake, since it would take no notice if the file that it holds were chosen again.
   */
  takeFile() {
    const [chosen] = this.picker.files;
    this.#file = chosen ?? this.#file;
    const namesake = new DataTransfer();
    if (this.#file) namesake.items.add(new File([], this.#file.name));
    this.picker.files = namesake.files;
    return Boolean(chosen);
  }

  changed() {
    this.#summarise();
    this.#showProblems();
    this.#writeAddress();
    this.onchange();
  }

  reset() {
    this.form.reset();
    this.#file = undefined;
    for (const [name, value] of Object.entries(this.bookValues)) this.set(name, value);
    this.explain();
    this.changed();
  }

  /** Take the settings in the page's address. Returns whether there were any. */
  readAddress() {
    const asked = new URLSearchParams(location.search);
    const given = this.controls.filter((control) => asked.has(control.name));
    for (const control of given) this.set(control.name, asked.get(control.name));
    this.changed();
    return given.length > 0;
  }

  /** Show each problem that Python found in `values` beside its field, and take the reader to the first. */
  explain(problems = {}, values = this.values()) {
    this.#refusal = { problems, values };
    this.#showProblems();
    const invalid = [...this.form.querySelectorAll("[aria-invalid=true]")];
    invalid.forEach(unfold);
    if (invalid.length) this.show(invalid[0]);
  }

  /** Open the form, over the page if its own place is out of view, so the reader keeps theirs. */
  show(focused = this.form.querySelector("input, select")) {
    const place = this.fold.parentElement;
    const { top, bottom, height } = place.getBoundingClientRect();
    if (!this.isFloating() && (bottom < 80 || top > innerHeight - 200)) {
      place.style.minHeight = `${height}px`;
      this.fold.classList.add("floating");
      this.wasOpen = this.fold.open;
      this.opener = document.activeElement;
    }
    this.fold.open = true;
    focused.focus();
  }

  isFloating() {
    return this.fold.classList.contains("floating");
  }

  /** Put a floating form back in its place. */
  land() {
    if (!this.isFloating()) return;
    if (this.fold.contains(document.activeElement)) this.opener.focus({ preventScroll: true });
    this.fold.classList.remove("floating");
    this.fold.open = this.wasOpen;
    this.fold.parentElement.style.minHeight = "";
  }

  #prepareToFloat() {
    this.form.prepend(element("div", { className: "panel-head" },
      element("b", {}, "Settings"), button("Close", () => this.land(), "quiet")));
    this.form.addEventListener("keydown", (event) => event.key === "Escape" && this.land());
  }

  /** A problem goes when its field changes, or any field that had none, since the cause may lie there. */
  #showProblems() {
    const { problems, values } = this.#refusal, now = this.values();
    const changed = Object.keys(now).filter((name) => String(now[name]) !== String(values[name]));
    const holds = (name) => changed.every((other) => other !== name && other in problems);
    for (const control of this.form.querySelectorAll(".field > [name]")) {
      const problem = (holds(control.name) && problems[control.name]) || "";
      document.getElementById(`${control.id}-problem`).textContent = problem;
      control.setAttribute("aria-invalid", Boolean(problem));
    }
  }

  /** What differs from the book comes first, and is marked. */
  #summarise() {
    const entries = Object.entries(this.values());
    const isChanged = ([name, value]) => value !== this.bookValues[name] && value !== "";
    const line = ([name, value]) => `${this.control(name).labels[0].textContent} = ${value}`;
    const changes = entries.filter(isChanged).map(line);
    const others = this.picker ? [] : entries.filter((entry) => !isChanged(entry)).map(line);
    if (this.file()) changes.unshift(this.file().name);
    this.fold.querySelector(".values").replaceChildren(
      ...changes.map((text) => element("mark", {}, text)),
      ...others.map((text) => element("span", {}, text)),
    );
  }

  /** The address cannot hold the reader's file, and that file's settings fit no other. */
  #writeAddress() {
    const address = new URL(location);
    for (const [name, value] of Object.entries(this.values())) {
      if (value === this.bookValues[name] || this.file()) address.searchParams.delete(name);
      else address.searchParams.set(name, value);
    }
    if (address.href !== location.href) history.replaceState(null, "", address);
  }
}
