// A run beside the book: its headline numbers, the figures that changed, and a way to keep it.

import { button, element, table, unfold } from "./dom.js";
import { figuresIn } from "./outputs.js";

/** Give a figure buttons that flip between it and the book's, with the axes held still. */
function addFlip(figure, bookFigure, heading) {
  const rescaled = figure.querySelector("template")?.content.firstChild; // if its axes are not the book's
  const twin = rescaled ? figure.cloneNode(true) : figure;
  if (rescaled) twin.querySelector("img").replaceWith(Object.assign(rescaled, { alt: "This run, on the book's axes." }));
  const views = [...(rescaled ? [["Own axes", figure]] : []), ["This run", twin], ["The book", bookFigure.cloneNode(true)]];

  const sides = views.map(([text, shown]) => [button(text, () => show(shown)), shown]);
  function show(chosen) {
    for (const [control, shown] of sides) {
      shown.hidden = shown !== chosen;
      control.ariaPressed = String(shown === chosen);
    }
  }
  const controls = sides.map(([control]) => control);
  if (rescaled) controls.splice(1, 0, "Book's axes:");
  const switches = element("div", { className: "switches", role: "group", ariaLabel: `Views of ${title(figure, heading)}` }, ...controls);
  const frame = element("div", { className: "flip" }, switches);
  figure.replaceWith(frame);
  for (const [, shown] of views) frame.appendChild(shown).classList.toggle("for-comparing", shown !== figure);
  show(figure);
}

/** Its number, and the heading that it stands under. */
function title(figure, heading) {
  const number = figure.querySelector("figcaption strong")?.textContent.replace(/\.$/, "") ?? "A figure";
  return `${number}, in “${heading}”`;
}

function changedIn(output, bookFigures) {
  return figuresIn(output).filter((figure) => bookFigures?.get(figure.dataset.name)?.dataset.digest !== figure.dataset.digest);
}

/** Let each figure that differs from its twin in the book flip to it. */
export function addFlips(output, bookFigures, heading) {
  for (const figure of changedIn(output, bookFigures)) {
    const twin = bookFigures.get(figure.dataset.name);
    if (twin) addFlip(figure, twin, heading);
  }
}

function headlineTable(headline, bookHeadline) {
  if (!bookHeadline.length) return table(["Quantity", "This run"], headline);
  const ours = new Map(bookHeadline), theirs = new Map(headline);
  const rows = [...new Set([...theirs.keys(), ...ours.keys()])].map((name) => {
    const [value, bookValue] = [theirs.get(name) ?? "n/a", ours.get(name) ?? "n/a"];
    return [name, value === bookValue ? value : element("mark", {}, value), bookValue];
  });
  return table(["Quantity", "This run", "The book"], rows);
}

/** It finds its figure when it is followed, since the cell may have run again by then. */
function link(text, index, position, onFollow) {
  const onclick = (event) => {
    const figure = figuresIn(document.getElementById(`cell-${index}`))[position];
    onFollow();
    if (!figure) return;
    event.preventDefault();
    unfold(figure);
    (figure.closest(".flip") ?? figure).scrollIntoView();
  };
  return element("li", {}, element("a", { href: `#cell-${index}`, onclick }, text));
}

/** `book` has a `headline` and `figures`. With the reader's own file there is none, and nothing to compare. */
export function resultsPanel({ run, book, heading, onFollow, onDownload }) {
  const links = run.outputs.flatMap((output, place) => changedIn(output, book?.figures).map((figure) =>
    link(title(figure, heading(place)), run.job.cells[place].index, figuresIn(output).indexOf(figure), onFollow)));
  const figures = links.length
    ? [element("p", {}, book ? "Figures that changed:" : "Figures:"), element("ul", {}, ...links)]
    : [element("p", {}, "Every figure is the same as the book's.")];
  return [
    element("p", { className: "if-stale" }, "Out of date: these results, and their download, are for the settings and code of the last whole run."),
    element("p", { className: "actions" }, button("Download figures, data and settings", onDownload)),
    ...(run.headline.length ? [headlineTable(run.headline, book?.headline ?? [])] : []),
    element("div", { className: "if-current" }, ...figures),
  ];
}

export function saveArchive(name, base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/zip" }));
  element("a", { href, download: `${name}.zip` }).click();
}
