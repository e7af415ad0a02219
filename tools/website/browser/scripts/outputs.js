// What the chapter's cells have put on the page: the book's own outputs, or a run's.

import { element, keepInPlace, unfold } from "./dom.js";
import { typeset } from "./mathematics.js";

const UNDESCRIBED = "A figure from this run; its caption follows.";

/** The HTML is our own Python's, in which the reader's text is escaped. It may hold a script. */
function parse(html) {
  return document.createRange().createContextualFragment(html);
}

/** Add the output that a message holds, if it holds one, to `place`. */
export function addOutput(place, message, alt) {
  if (message.html) {
    place.append(parse(message.html));
    for (const table of place.querySelectorAll(":is(.cell_output, details, blockquote) > table:not([class])")) {
      table.className = "table";
      const frame = element("div", { className: "pst-scrollable-table-container" });
      table.replaceWith(frame);
      frame.append(table);
    }
  } else if (message.figure) {
    place.append(parse(message.figure));
    place.lastChild.querySelector("img").alt = alt ?? UNDESCRIBED;
  } else if (message.caption) {
    const caption = element("figcaption", {}, parse(message.caption));
    (place.lastChild?.matches?.("figure") ? place.lastChild : place).append(caption);
  } else if (message.text) {
    place.append(element("pre", { className: message.error ? "live-error" : "" }, message.text));
  }
  if (place.isConnected) typeset(place);
}

/** Less those that are there only to be compared. */
export function figuresIn(output) {
  return [...output.querySelectorAll("figure.plot:not(.for-comparing)")];
}

export class Outputs {
  #shown;
  #blanks;

  constructor(cells) {
    const blank = () => element("div", { className: "cell_output" });
    this.boxes = cells.map(({ index }) => document.getElementById(`cell-${index}`));
    /** The book's own outputs, by place. */
    this.book = this.boxes.map((box) => box.querySelector(".cell_output") ?? box.appendChild(blank()));
    /** The book's own figures, by name. */
    this.bookFigures = new Map(this.book.flatMap(figuresIn).map((figure) => [figure.dataset.name, figure]));
    this.#shown = [...this.book];
    this.#blanks = cells.map(blank);
    this.#blanks[this.book.findIndex((output) => figuresIn(output).length)]
      ?.append(element("p", { className: "awaited" }, "The answer for your file will appear here when it has been run."));
  }

  /** `choices` are the account's, by place. An editor or form in view stays where it is, whatever changes above it. */
  show(choices) {
    keepInPlace(".cm-editor, .settings[open]:not(.floating)", () => choices.forEach(({ output, isStale }, place) => {
      output?.classList.toggle("stale", isStale);
      const wanted = output ?? this.#blanks[place];
      if (wanted === this.#shown[place]) return;
      this.#shown[place].replaceWith(wanted);
      this.#shown[place] = wanted;
      typeset(wanted);
    }));
  }

  revealError() {
    const error = this.#shown.map((output) => output.querySelector(".live-error")).find(Boolean);
    if (!error) return; // its code was changed while it ran
    unfold(error);
    error.scrollIntoView({ block: "nearest" });
  }

  /** The one that a cell stands under. */
  heading(place) {
    const heading = this.boxes[place].closest("section").querySelector("h1, h2, h3").cloneNode(true);
    heading.querySelectorAll(".headerlink, .section-number").forEach((node) => node.remove());
    return heading.textContent;
  }
}
