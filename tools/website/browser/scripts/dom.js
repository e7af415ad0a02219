// Small helpers. Text from the reader is only ever set as a value or as text.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function button(text, onclick, className = "") {
  return element("button", { type: "button", className, onclick }, text);
}

/** A button that is `disabled` would lose the keyboard's focus, so it only says that it is. */
export function setBusy(control, busy) {
  control.setAttribute("aria-disabled", busy);
}

/** Text that is set again would be read aloud again. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Hide `control`, and if the focus was within it, hand that to `heir`. */
export function hide(control, heir) {
  if (control.contains(document.activeElement)) heir.focus({ preventScroll: true });
  control.hidden = true;
}

export function table(headings, rows) {
  const line = (tag, entries) => element("tr", {}, ...entries.map((entry) => element(tag, {}, entry)));
  const head = element("thead", {}, line("th", headings));
  return element("table", {}, head, element("tbody", {}, ...rows.map((row) => line("td", row))));
}

export function unfold(node) {
  for (let fold = node.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

/** Make a change to the page, and scroll so that the first `selector` in view has not moved. */
export function keepInPlace(selector, change) {
  const isInView = ({ top, bottom }) => bottom > 0 && top < innerHeight;
  const anchor = [...document.querySelectorAll(selector)].find((node) => isInView(node.getBoundingClientRect()));
  const before = anchor?.getBoundingClientRect().top;
  change();
  const shift = anchor ? anchor.getBoundingClientRect().top - before : 0;
  if (shift) scrollBy({ top: shift, behavior: "instant" });
}
