// The explorer: three controls choose among simulations that were made in advance.

// Without autocomplete="off", a browser would restore the controls after Back, and draw nothing anew.
const EXPLORER_MARKUP = `
  <div class="sf-controls">
    <label>Threshold: <span class="sf-threshold-value"></span><input type="range" min="0" autocomplete="off"></label>
    <label>Error probability δ: <span class="sf-delta-value"></span><input type="range" min="0" autocomplete="off"></label>
    <label>Way of choosing <select autocomplete="off"></select></label>
  </div>
  <p class="sf-summary" role="status"></p>
  <p class="sf-heading">The mean of many runs <span class="sf-small">with its value at the last step</span></p>
  <div class="sf-charts"></div>
  <p class="sf-heading">One run, step by step</p>
  <div class="sf-run"></div>`;

/** One record against the step: its mean and spread, and standard UCL's mean in dashes. */
function chart({ title, times, offset, colour, mean, spread, standard }) {
  const axis = scale([...spread.flat(), ...mean, ...standard].map((value) => offset + value));
  const horizon = times.at(-1);
  const x = (step) => (100 * Math.log(step)) / Math.log(Math.max(horizon, 2));
  const y = (value) => 100 - axis.place(value);
  const points = (values) => values.map((value, i) => `${x(times[i])},${y(offset + value)}`);
  const wholeDigits = Math.floor(Math.log10(Math.abs(offset) + 1));
  const end = (values) => plain(offset + values.at(-1), 4 + wholeDigits);

  const rules = axis.ticks.map((tick) => `
    <line class="sf-grid-line" x1="0" x2="100%" y1="${y(tick)}%" y2="${y(tick)}%"/>
    <text x="-5" y="${y(tick)}%" dy="4" text-anchor="end">${plain(tick)}</text>`);
  for (let step = 1; step <= horizon; step *= 10) {
    rules.push(`<text x="${x(step)}%" y="100%" dy="17" text-anchor="middle">${step === 1 ? "Step 1" : plain(step)}</text>`);
  }
  const margin = Math.max(4, ...axis.ticks.map((tick) => plain(tick).length));
  return `<div class="sf-chart" style="--colour: ${colour}; --margin: ${margin}ch">
    <p><b>${title}: <span class="sf-end">${end(mean)}</span></b>
      <span class="sf-small">standard UCL (dashed): <span class="sf-standard-end">${end(standard)}</span></span></p>
    <div><svg role="img" aria-label="${title} against the step">${rules.join("")}
      <svg viewBox="0 0 100 100" preserveAspectRatio="none">
        <polygon points="${[...points(spread[1]), ...points(spread[0]).reverse()].join(" ")}"/>
        <polyline class="sf-chosen" points="${points(mean).join(" ")}"/>
        <polyline class="sf-standard" points="${points(standard).join(" ")}"/>
      </svg></svg></div></div>`;
}

function explorer(panel, grid) {
  panel.classList.add("sf-explorer");
  panel.innerHTML = EXPLORER_MARKUP;
  const find = (name) => panel.querySelector(`.sf-${name}`);
  const [threshold, delta, choice] = panel.querySelectorAll("input, select");
  const showRuns = stepThrough(find("run"), grid.arms);

  threshold.max = grid.thresholds.length - 1;
  threshold.value = Math.floor(threshold.max / 2) - 1;
  delta.max = grid.deltas.length - 1;
  delta.value = Math.floor(delta.max / 2);
  for (const name of Object.keys(grid.curves[0][0])) choice.add(new Option(name));

  function label(slider, name, text) {
    find(name).textContent = text;
    slider.setAttribute("aria-valuetext", text);
  }

  function describeGoal(level) {
    if (level === null) return "With no threshold, the agent always pulls the arm with the highest index. Both agents' regret is measured from the best mean.";
    const good = grid.arms.means.filter((mean) => mean >= level).length;
    const arms = good ? `Arms that meet the threshold: ${good} of ${grid.arms.means.length}.` : "No arm meets the threshold, so regret grows at every step.";
    return `${arms} Both agents' regret is measured from the threshold.`;
  }

  function draw() {
    const level = grid.thresholds[threshold.value];
    const chosen = grid.curves[threshold.value][delta.value][choice.value];
    label(threshold, "threshold-value", level === null ? "none" : plain(level));
    label(delta, "delta-value", plain(grid.deltas[delta.value]));
    choice.disabled = level === null;
    find("summary").textContent = `${chosen.name}. ${describeGoal(level)}`;
    showRuns([chosen.run]);
    const charts = Object.entries(grid.records).map(([record, title]) =>
      chart({
        title,
        times: grid.times,
        offset: record === "reward" ? grid.base : 0,
        colour: grid.colours[chosen.problem],
        mean: chosen[record],
        spread: chosen.spread[record],
        standard: grid.rivals[threshold.value][record],
      }),
    );
    find("charts").innerHTML = charts.join("");
  }

  find("controls").oninput = draw;
  draw();
}

start("explorer", explorer);
