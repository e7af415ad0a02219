// Help with what is wider than the screen. Every page reads without it.

(() => {
  const article = document.querySelector("article.bd-article");
  if (!article) return; // the page of search results
  const SMALLEST_EQUATION = 0.8;

  /** Measure every node before changing any, since each change makes the browser lay out anew. */
  function adjust(selector, measure, change) {
    const nodes = [...article.querySelectorAll(selector)];
    nodes.map(measure).forEach((found, i) => change(nodes[i], found));
  }

  /** An equation that nearly fits is set a little smaller. */
  function shrinkEquations() {
    article.querySelectorAll("div.math[style]").forEach((equation) => equation.removeAttribute("style"));
    adjust("div.math", (equation) => equation.clientWidth / equation.scrollWidth, (equation, share) => {
      if (share < 1) equation.style.fontSize = `${Math.max(SMALLEST_EQUATION, share - 0.01)}em`;
    });
  }

  /** A formula within a sentence cannot break, so one that is too long gets a line to scroll in. */
  function containFormulas() {
    article.querySelectorAll(".too-wide").forEach((formula) => formula.classList.remove("too-wide", "has-more"));
    const isTooWide = (formula) => formula.offsetWidth > formula.closest("p, li, td, summary, div").clientWidth;
    adjust("span.math", isTooWide, (formula, tooWide) => tooWide && formula.classList.add("too-wide"));
  }

  function hasMore(box) {
    return box.scrollLeft + box.clientWidth < box.scrollWidth - 2;
  }

  /** What scrolls can be reached by keyboard, and fades where there is more of it. */
  function markOverflow(box, more) {
    if (more) box.tabIndex = 0;
    box.classList.toggle("has-more", more);
  }

  function fit() {
    shrinkEquations();
    containFormulas();
    adjust("div.math, .too-wide, pre, .pst-scrollable-table-container", hasMore, markOverflow);
  }

  article.addEventListener("scroll", ({ target }) => markOverflow(target, hasMore(target)), true);

  // Typesetting, a fold that opens, a run's output and a turned phone all change the article's size.
  let frame;
  function fitSoon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(fit);
  }
  new ResizeObserver(fitSoon).observe(article);
  document.fonts.addEventListener("loadingdone", fitSoon);
})();
