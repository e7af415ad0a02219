// Two changes to Sphinx's search. tools/website/search.py defines PAPER, by each item's anchor.

(() => {
  const KINDS = ["corollary", "definition", "figure", "lemma", "problem", "remark", "theorem"];
  const SHORT = { corr: "corollary", rmk: "remark", thm: "theorem" };
  const ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"];
  const roman = (number) => ROMAN[number - 1] ?? number;

  /** The results that a query may name, as "theorem 8", "thm. 8" and "fig3" do. "Figure 2.1" is the book's. */
  function results(query) {
    return [...query.matchAll(/([a-z]{2,})(?:\W+no)?\W*(\d+)(?!\.?\d)/g)].map(([, word, number]) => {
      const start = SHORT[word] ?? word.replace(/(ie)?s$/, "");
      return `${KINDS.find((kind) => kind.startsWith(start))}-${number}`;
    });
  }

  /** The same for "table ii" and "tab. 2". */
  function tables(query) {
    return [...query.matchAll(/\btab(?:les?)?\W*([iv]+|\d+)\b(?!\.\d)/g)].map(([, number]) => `table-${roman(number)}`);
  }

  /** The same for "section vi-c", "sec. 6c", "§6.3" and a bare "vi-c". An unknown part gives its whole section. */
  function sections(query) {
    const mention = /(?:\b(?:sub)?sec(?:t|tions?)?|§|\b(?=[iv]+[-–.][a-e]\b))\W*([iv]+|\d+)(?:\W*([a-z])\d?|\.(\d))?\b/g;
    return [...query.matchAll(mention)].map(([, number, letter, digit]) => {
      const whole = `section-${roman(number)}`;
      const part = `${whole}-${letter ?? "abcde"[digit - 1]}`;
      return part in PAPER ? part : whole;
    });
  }

  // Sphinx shows the last result first.
  const search = Search._performSearch;
  Search._performSearch = (query, wanted, excluded, highlighted, objects) => {
    const named = [results, tables, sections].flatMap((find) => find(query.toLowerCase()));
    const places = named.filter((anchor) => anchor in PAPER).map((anchor) => {
      const { item, page, title, hash } = PAPER[anchor];
      return [page, `${item} of the paper, in “${title}”`, hash, null, Infinity, page];
    });
    if (places.length) {
      // Or "VI-C" would mark every c, here and on the page that it leads to.
      highlighted.clear();
      localStorage.removeItem("sphinx_highlight_terms");
    }
    return [...search(query, wanted, excluded, highlighted, objects), ...places.reverse()];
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
