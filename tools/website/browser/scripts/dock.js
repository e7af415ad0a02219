// The bar that stays in view: Settings, Run, Stop and progress, and above them one panel at a time.

import { button, element, hide, setBusy } from "./dom.js";

export class Dock {
  #results;
  #showing; // the panel's content
  #reported;
  #ticking;

  constructor({ onSettings, onRun, onStop }) {
    this.run = button("Run", onRun, "primary");
    this.stop = button("Stop", (event) => event.detail < 2 && onStop()); // not the second click of a double click on Run
    this.reopen = button("Results", () => (this.#showing === this.#results ? this.close() : this.openResults()));
    this.status = element("p", { role: "status" });
    this.clock = element("span", { className: "clock", role: "timer" });
    this.bar = element("progress", { ariaLabel: "Progress" });
    this.panel = element("div", { className: "panel", tabIndex: -1 });
    this.stop.hidden = this.reopen.hidden = this.bar.hidden = this.panel.hidden = true;

    const buttons = element("div", { className: "buttons" }, button("Settings", onSettings), this.reopen, this.stop, this.run);
    const controls = element("div", { className: "controls" }, this.status, this.clock, buttons);
    this.root = element("section", { className: "dock", ariaLabel: "Run this chapter" }, this.panel, this.bar, controls);
    this.root.dataset.state = "idle";
    this.root.addEventListener("keydown", (event) => event.key === "Escape" && this.close());
    this.#giveWayToReading();
    for (const scrolling of ["wheel", "touchmove"]) addEventListener(scrolling, () => this.#shrink(), { passive: true });
  }

  /** `state` is idle, running, done or failed. `share` is how far a run has come, if that is known. */
  report(state, message, share) {
    const running = state === "running", news = JSON.stringify([state, message, share]);
    if (news === this.#reported) return;
    this.#reported = news;
    this.root.dataset.state = state;
    if (message) {
      this.root.hidden = false;
      this.root.classList.remove("away");
    }
    this.status.ariaBusy = String(running); // so that not every step is read aloud
    this.status.textContent = message;
    setBusy(this.run, running);
    this.#keepTime(running);
    this.bar.hidden = !running;
    if (typeof share === "number") this.bar.value = share;
    else this.bar.removeAttribute("value");
    if (running) this.stop.hidden = false;
    else hide(this.stop, this.run);
  }

  close() {
    hide(this.panel, this.run);
    this.#showing = undefined;
    this.reopen.ariaExpanded = "false";
  }

  /** Keep a run's results at hand, or with none, forget them. */
  setResults(content, isStale = false) {
    this.panel.dataset.stale = isStale;
    if (content === this.#results) return;
    if (this.#showing === this.#results) this.close();
    this.#results = content;
    if (content) this.reopen.hidden = false;
    else hide(this.reopen, this.run);
  }

  openResults() {
    if (this.#results) this.#open("Results", this.#results);
  }

  /** Put a question. `answers` maps each button's text to what it does. */
  ask(title, question, answers) {
    const opener = document.activeElement;
    const buttons = Object.entries(answers).map(([text, act]) => button(text, () => {
      opener.focus({ preventScroll: true });
      this.close();
      act();
    }));
    this.#open(title, [element("p", { role: "alert" }, question), element("p", { className: "actions" }, ...buttons)]);
    buttons[0].focus();
  }

  /** A question is about the settings and code with which it was put. */
  dropQuestion() {
    if (this.#showing !== this.#results) this.close();
  }

  /** Python has nothing to report while it starts, draws or integrates. */
  #keepTime(running) {
    if (running) {
      const start = Date.now();
      this.#ticking ??= setInterval(() => (this.clock.textContent = `${Math.round((Date.now() - start) / 1000)} s`), 1000);
    } else {
      clearInterval(this.#ticking);
      this.#ticking = undefined;
      this.clock.textContent = "";
    }
  }

  /** On a phone the bar would cover the text, so it leaves as the reader scrolls down, and returns as they scroll up. */
  #giveWayToReading() {
    let last = scrollY;
    addEventListener("scroll", () => {
      if (Math.abs(scrollY - last) < 30) return;
      this.root.classList.toggle("away", scrollY > last);
      last = scrollY;
    }, { passive: true });
  }

  /** Once the reader reads on, news of a job that went well is only in the way. */
  #shrink() {
    if (this.panel.hidden && ["idle", "done"].includes(this.root.dataset.state)) this.status.textContent = "";
  }

  #open(title, content) {
    const head = element("div", { className: "panel-head" }, element("b", {}, title), button("Close", () => this.close(), "quiet"));
    this.panel.replaceChildren(head, ...content);
    this.panel.hidden = this.root.hidden = false;
    this.#showing = content;
    this.reopen.ariaExpanded = String(content === this.#results);
  }
}
