// The reader's edits and answers, kept in their own browser.
// Each is filed under the book's code that it replaces, so it never lands in a cell that has changed.

const place = (original) => `satisficing:${location.pathname}:${original}`;

export function recall(original) {
  try {
    return localStorage.getItem(place(original));
  } catch {
    return null; // the browser forbids storage
  }
}

/** `listener` hears of each change that another tab makes, with the new code or null. */
export function watch(original, listener) {
  addEventListener("storage", ({ key, newValue }) => key === place(original) && listener(newValue));
}

/** Null forgets. Returns whether the browser did as asked. */
export function remember(original, code) {
  try {
    if (code === null) localStorage.removeItem(place(original));
    else localStorage.setItem(place(original), code);
    return true;
  } catch {
    return false;
  }
}
