// What the chapter's cells have put on the page: the book's own outputs, or a run's.

import { element, unfold } from "./dom.js";
import { typeset } from "./mathematics.js";

const UNDESCRIBED = "A figure from this run; its caption follows.";

/** The HTML is our own Python's, in which the reader's text is escaped. It may hold a script. */
function parse(html) {
  return document.createRange().createContextualFragment(html);
}

/** Add the output that a message holds, if it holds one, to `place`. */
export function addOutput(place, message, alt = UNDESCRIBED) {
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
    place.lastChild.querySelector("img").alt = alt;
  } else if (message.caption) {
    const caption = element("figcaption", {}, parse(message.caption));
    (place.lastChild?.matches?.("figure") ? place.lastChild : place).append(caption);
  } else if (message.text) {
    place.append(element("pre", { className: message.error ? "live-error" : "" }, message.text));
    if (message.error) unfold(place);
  }
  typeset(place);
}

export class Outputs {
  #current;

  constructor(cells) {
    this.cells = cells.map(({ index, alt }) => {
      const box = document.getElementById(`cell-${index}`);
      const place = box?.querySelector(".cell_output") ?? element("div", { className: "cell_output" });
      if (!place.parentElement) box?.append(place);
      return { index, alt, place, book: [...place.childNodes] };
    });
    /** The book's own figures, by name. */
    this.bookFigures = new Map(this.figures().map((figure) => [figure.dataset.name, figure]));
  }

  /** The figures on the page, less those from an earlier run and those that are there only to be compared. */
  figures() {
    const fresh = this.cells.filter(({ place }) => !place.classList.contains("stale"));
    return fresh.flatMap(({ place }) => [...place.querySelectorAll("figure.plot:not(.for-comparing)")]);
  }

  receive(message) {
    if ("began" in message) {
      // From here on, what the page showed before belongs to another run.
      for (const { place, index } of this.cells) {
        if (index >= message.began) place.classList.toggle("stale", index > message.began);
      }
      const cell = this.cells.find(({ index }) => index === message.began);
      cell.place.replaceChildren();
      this.#current = { place: cell.place, alt: (message.as_in_book && cell.alt) || UNDESCRIBED };
    } else if (this.#current) {
      addOutput(this.#current.place, message, this.#current.alt);
    }
  }

  restore() {
    this.#fill(({ book }) => book);
  }

  /** Leave no answer that could be taken for that of the reader's file. */
  clear() {
    const first = this.cells.find(({ book }) => book.some((node) => node.matches?.("figure")));
    const note = element("p", { className: "awaited" }, "The answer for your file will appear here when it has been run.");
    this.#fill((cell) => (cell === first ? [note] : []));
  }

  #fill(content) {
    for (const cell of this.cells) {
      cell.place.replaceChildren(...content(cell));
      cell.place.classList.remove("stale");
    }
    this.#current = undefined;
  }
}
