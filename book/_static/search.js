// Two changes to Sphinx's search. tools/website/search.py defines PAPER, by each item's anchor.

(() => {
  const KINDS = ["corollary", "definition", "figure", "lemma", "problem", "remark", "theorem"];
  const SHORT = { corr: "corollary", rmk: "remark", thm: "theorem" };

  /** The anchors that a query may name, as "Theorem 8", "thm. 8" and "fig3" do. "Figure 2.1" is the book's. */
  function anchors(query) {
    return [...query.toLowerCase().matchAll(/([a-z]{2,})(?:\W+no)?\W*(\d+)(?!\.?\d)/g)].map(([, word, number]) => {
      const start = SHORT[word] ?? word.replace(/(ie)?s$/, "");
      return `${KINDS.find((kind) => kind.startsWith(start))}-${number}`;
    });
  }

  // Sphinx shows the last result first.
  const search = Search._performSearch;
  Search._performSearch = (query, ...terms) => {
    const places = anchors(query).filter((anchor) => anchor in PAPER).map((anchor) => {
      const { item, page, title } = PAPER[anchor];
      return [page, `${item} of the paper, in “${title}”`, `#${anchor}`, null, Infinity, page];
    });
    return [...search(query, ...terms), ...places.reverse()];
  };

  // A snippet is plain text. So a formula stays only if it needs no typesetting.
  Search.htmlToText = (html, anchor) => {
    const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
    article.querySelectorAll(".headerlink, .settings-place, details.code, script, style").forEach((node) => node.remove());
    for (const formula of article.querySelectorAll(".math")) {
      const tex = formula.textContent.trim().slice(2, -2);
      formula.textContent = /[\\^_{]/.test(tex) ? "…" : tex;
    }
    const place = anchor ? article.querySelector(`[id="${anchor.slice(1)}"]`) : null;
    // Of a node's anchors, all but the first are empty elements within it.
    return (place?.textContent || place?.parentElement.textContent || article.textContent).replace(/\s+/g, " ");
  };
})();
