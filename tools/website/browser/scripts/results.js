// A run beside the book: its headline numbers, the figures that changed, and a way to keep it.

import { button, element, table, unfold } from "./dom.js";

/** Give a figure buttons that flip between it and the book's, with the axes held still. */
function addFlip(figure, bookFigure) {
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
  const switches = element("div", { className: "switches", role: "group", ariaLabel: `Views of ${title(figure)}` }, ...controls);
  const frame = element("div", { className: "flip" }, switches);
  figure.replaceWith(frame);
  for (const [, shown] of views) frame.appendChild(shown).classList.toggle("for-comparing", shown !== figure);
  show(figure);
}

/** Its number, and the heading that it stands under. */
function title(figure) {
  const number = figure.querySelector("figcaption strong")?.textContent.replace(/\.$/, "") ?? "A figure";
  const heading = figure.closest("section").querySelector("h1, h2, h3").cloneNode(true);
  heading.querySelectorAll(".headerlink, .section-number").forEach((node) => node.remove());
  return `${number}, in “${heading.textContent}”`;
}

/** The figures that differ from the book's. Each that has a twin there can flip to it. */
export function markChanges(figures, bookFigures) {
  const changed = figures.filter((figure) => bookFigures.get(figure.dataset.name)?.dataset.digest !== figure.dataset.digest);
  for (const figure of changed) {
    const twin = bookFigures.get(figure.dataset.name);
    if (twin && !figure.closest(".flip")) addFlip(figure, twin);
  }
  return changed;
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

function link(figure, position, onFollow) {
  const target = figure.closest(".flip") ?? figure;
  target.id = `changed-${position + 1}`;
  const onclick = () => {
    unfold(target);
    onFollow();
  };
  return element("li", {}, element("a", { href: `#${target.id}`, onclick }, title(figure)));
}

/** With the reader's own file there is no `bookHeadline`, and nothing to compare. */
export function resultsPanel({ headline, bookHeadline, changed, onFollow, onDownload }) {
  const heading = bookHeadline ? "Figures that changed" : "Figures";
  const figures = changed.length
    ? [element("p", {}, `${heading}:`), element("ul", {}, ...changed.map((figure, i) => link(figure, i, onFollow)))]
    : [element("p", {}, "Every figure is the same as the book's.")];
  return [
    element("p", { className: "actions" }, button("Download figures, data and settings", onDownload)),
    ...(headline.length ? [headlineTable(headline, bookHeadline ?? [])] : []),
    ...figures,
  ];
}

export function saveArchive(name, base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/zip" }));
  element("a", { href, download: `${name}.zip` }).click();
}
