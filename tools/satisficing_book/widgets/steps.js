// The step-through: one run, with each arm's belief and index after any step.

const STEPS_MARKUP = `
  <div class="sf-buttons">
    <button type="button" class="sf-button sf-back">Back</button>
    <button type="button" class="sf-button sf-main sf-next">Next step</button>
    <button type="button" class="sf-button sf-another">Another run</button>
    <input type="range" class="sf-step" aria-label="Step" min="0" autocomplete="off">
  </div>
  <p class="sf-story" role="status"></p>
  <div class="sf-buttons sf-guesses" role="group" aria-label="Your guess">Which arm comes next?</div>
  <div class="sf-arms"></div>
  <p class="sf-small sf-key"></p>`;

const KEY = ["▲ index", "△ index before the pull", "× reward", "| true mean, hidden from the agent"];

// The normal density, from three sds below its mean to three above.
const BELL = Array.from({ length: 41 }, (_, i) => (i - 20) * 0.15)
  .map((x) => `${x.toFixed(2)},${(1 - Math.exp((-x * x) / 2)).toFixed(3)}`)
  .join(" ");

/** A run holds only what each step changed. These are all the arms, after 0, 1, 2, ... steps. */
function statesOf(run) {
  const arms = [];
  return run.changes.map((changes) => {
    for (const [arm, pulls, mean, sd, index, eligible] of changes) {
      arms[arm] = { pulls, mean, sd, index: Number(index), eligible };
    }
    return [...arms];
  });
}

/** Why the agent pulled its arm at this step, from the reason that came with the run. */
function explain(run, states, step, decimals) {
  const arm = run.arms[step - 1];
  const last = run.arms[step - 2];
  const before = states[step - 1];
  const index = (which) => fixed(before[which].index, decimals);
  const highest = before[arm].pulls
    ? `arm ${arm + 1}, whose index of ${index(arm)} was the highest`
    : `arm ${arm + 1}, which was untried and so had an infinite index`;
  const fall = () => (before[last].index < run.threshold ? `under the threshold, to ${index(last)}` : "slightly under the threshold");
  switch (run.reasons[step - 1]) {
    case "stay":
      return `Arm ${arm + 1} was still eligible, with an index of ${index(arm)}, so the agent stayed on it.`;
    case "leave":
      return `Arm ${last + 1}'s index had fallen ${fall()}. So the agent moved to ${highest}.`;
    case "random":
      return `The agent drew arm ${arm + 1} at random from the eligible arms.`;
    case "none":
      return `No arm was eligible, so the agent pulled ${highest}.`;
    default:
      return `The agent pulled ${highest}.`;
  }
}

/** What to say of the reader's guess at this step. A guess is right if what the page showed allowed it. */
function judgeGuess(run, states, step, guess) {
  const arm = run.arms[step - 1];
  if (guess === arm) return "✓ Right.";
  const [guessed, pulled] = [states[step - 1][guess], states[step - 1][arm]];
  const reason = run.reasons[step - 1];
  const looksTied = reason !== "stay" && guessed.index === pulled.index && guessed.eligible === pulled.eligible;
  const asLikely = reason === "random" ? guessed.eligible : looksTied && !Number.isFinite(pulled.index);
  if (asLikely) return `✓ Arm ${guess + 1} was just as likely.`;
  return looksTied ? `✓ Arm ${guess + 1} had the same index, to the digits shown.` : `✗ Not arm ${guess + 1}.`;
}

/** Fill `panel` with the controls, and return a function that gives them their runs. */
function stepThrough(panel, { means, colours, decimals }) {
  panel.classList.add("sf-steps");
  panel.innerHTML = STEPS_MARKUP;
  const find = (name) => panel.querySelector(`.sf-${name}`);
  const slider = find("step");
  let runs, run, states, axis;

  const guesses = means.map((_, arm) => {
    const button = find("guesses").appendChild(document.createElement("button"));
    return Object.assign(button, { type: "button", className: "sf-button", textContent: arm + 1, ariaLabel: `Arm ${arm + 1}`, onclick: () => move(1, arm) });
  });

  const x = (value) => `${axis.place(value)}%`;
  const upright = (value, look, top = 0) => `<line class="${look}" x1="${x(value)}" x2="${x(value)}" y1="${top}%" y2="100%"/>`;
  const marker = (value, look, shape) => `<svg x="${x(value)}" y="100%"><path class="${look}" d="${shape}"/></svg>`;
  const triangle = (value, look) => (Number.isFinite(value) ? marker(value, look, "M-7 0H7L0 -13Z") : "");

  function bell({ mean, sd }) {
    const left = axis.place(mean - 3 * sd);
    const width = axis.place(mean + 3 * sd) - left;
    return `<svg x="${left}%" y="12%" width="${width}%" height="88%" viewBox="-3 0 6 1" preserveAspectRatio="none">
      <polyline class="sf-bell" points="${BELL}"/></svg>`;
  }

  function row(arm, step) {
    const now = states[step][arm];
    const pulled = run.arms[step - 1] === arm;
    const hasThreshold = run.threshold !== null;
    const belief = now.pulls ? `Belief with mean ${fixed(now.mean, decimals)} and sd ${fixed(now.sd, decimals)}` : "No belief yet";
    const marks = [
      upright(means[arm], "sf-truth", 55),
      hasThreshold ? upright(run.threshold, "sf-threshold") : "",
      now.pulls ? bell(now) : "",
      pulled ? triangle(states[step - 1][arm].index, "sf-old-index") : "",
      triangle(now.index, "sf-new-index"),
      pulled ? marker(run.rewards[step - 1], "sf-reward", "M-4 -28l8 8m0 -8l-8 8") : "",
    ];
    return `<div class="sf-arm ${pulled ? "sf-pulled" : ""} ${now.eligible ? "" : "sf-out"}" style="--colour: ${colours[arm]}">
      <div>
        <b class="sf-label">Arm ${arm + 1}</b> <span class="sf-small">${now.pulls ? counted(now.pulls, "pull") : "untried"}</span>
        <div>index <b class="sf-index">${fixed(now.index, decimals)}</b>
          ${hasThreshold ? `<span class="sf-small sf-standing">${now.eligible ? "eligible" : "ruled out"}</span>` : ""}</div>
      </div>
      <svg role="img" aria-label="${belief}">${marks.join("")}</svg>
    </div>`;
  }

  function ticks() {
    const roomy = axis.ticks.every((tick) => plain(tick).length < 6);
    const shown = roomy ? axis.ticks : [axis.ticks[0], axis.ticks.at(-1)];
    const anchor = (i) => (roomy ? "middle" : ["start", "end"][i]);
    const labels = shown.map((tick, i) => `
      <line class="sf-tick" x1="${x(tick)}" x2="${x(tick)}" y2="4"/>
      <text x="${x(tick)}" y="17" text-anchor="${anchor(i)}">${plain(tick)}</text>`);
    return `<div class="sf-axis" aria-hidden="true"><span class="sf-small">Reward</span><svg height="20">${labels.join("")}</svg></div>`;
  }

  function story(step, guess) {
    const which = runs.length > 1 ? `Run ${runs.indexOf(run) + 1}, step` : "Step";
    const heading = `<b>${which} ${step} of ${run.arms.length}.</b>`;
    if (step === 0) return `${heading} No arm has been tried, so every index is infinite. The first pull is drawn at random.`;
    const reward = `The reward was ${fixed(run.rewards[step - 1], decimals)}.`;
    const verdict = guess === undefined ? "" : `<b class="sf-verdict">${judgeGuess(run, states, step, guess)}</b>`;
    return `${heading} ${verdict} ${explain(run, states, step, decimals)} ${reward}`;
  }

  function draw(guess) {
    const step = slider.valueAsNumber;
    find("arms").innerHTML = means.map((_, arm) => row(arm, step)).join("") + ticks();
    find("story").innerHTML = story(step, guess);
    setIdle(find("back"), step === 0);
    for (const button of [find("next"), ...guesses]) setIdle(button, step === run.arms.length);
  }

  function select(chosen, step) {
    run = chosen;
    states = statesOf(run);
    const tried = states.flat().filter(({ pulls }) => pulls);
    const reach = tried.flatMap(({ mean, sd, index }) => [mean - 3 * sd, mean + 3 * sd, index]);
    axis = scale([...reach, ...means, ...run.rewards, run.threshold], 8);
    slider.max = run.arms.length;
    slider.value = step;
    const key = run.threshold === null ? KEY : [...KEY, `┊ threshold, ${plain(run.threshold)}`];
    find("key").innerHTML = key.map((entry) => `<span>${entry}</span>`).join("");
    draw();
  }

  function move(steps, guess) {
    const before = slider.value;
    slider.stepUp(steps);
    if (slider.value !== before) draw(guess);
  }

  slider.oninput = () => draw();
  find("back").onclick = () => move(-1);
  find("next").onclick = () => move(1);
  find("another").onclick = () => select(runs[(runs.indexOf(run) + 1) % runs.length], 1);

  return (given) => {
    const step = runs ? slider.valueAsNumber : 1;
    runs = given;
    find("another").hidden = runs.length < 2;
    select(runs[0], step);
  };
}

start("steps", (panel, data) => stepThrough(panel, data)(data.runs));
