// The game: the reader pulls options, and then sees what the library's policies did.

const GAME_MARKUP = `
  <p class="sf-invitation"></p>
  <div class="sf-options" role="group" aria-label="Options to pull"></div>
  <p class="sf-score" role="status"></p>
  <div class="sf-players"></div>
  <div class="sf-ending" hidden>
    <p class="sf-lesson"></p>
    <details class="sf-judgement">
      <summary>Judge my pulls: which options do they prove good enough?</summary>
      <ul class="sf-verdicts"></ul>
      <p class="sf-small"><span class="sf-risk"></span>
        <a class="sf-download" download="my_game.csv">Download your pulls (CSV)</a></p>
    </details>
    <button type="button" class="sf-button sf-main sf-again">Play again</button>
    <p class="sf-small">
      UCL is the upper credible limit algorithm, which this book teaches. It knew how much rewards
      vary, but not their means. All three players had the same luck: an option's first pull paid
      the same to each of them, and so did its second, and so on.
    </p>
  </div>`;

const VERDICTS = { yes: "proved good enough", no: "proved too low", unsure: "unsure" };

/** The pulls that a list of choices makes. An option's k-th pull pays the k-th reward of its pile. */
function pullsOf(deal, choices) {
  const taken = deal.piles.map(() => 0);
  return choices.map((option) => ({ option, reward: deal.piles[option][taken[option]++] }));
}

function averageOf(pulls) {
  return pulls.reduce((sum, { reward }) => sum + reward, 0) / pulls.length;
}

function switchesOf(choices) {
  return choices.filter((option, i) => i > 0 && option !== choices[i - 1]).length;
}

function game(panel, { names, colours, threshold, decimals, length, deals, rivals, risk }) {
  panel.classList.add("sf-game");
  panel.innerHTML = GAME_MARKUP;
  const find = (name) => panel.querySelector(`.sf-${name}`);
  const goal = plain(threshold);
  const reaches = (value) => threshold - value < 10 ** -(decimals + 4); // a sum of decimals is not exact
  const meetsGoal = (pulls) => reaches(averageOf(pulls));

  /** An average as text, with enough decimals to show on which side of the goal it lies. */
  function average(pulls) {
    const rounded = (places) => Number(averageOf(pulls).toFixed(places));
    let places = decimals + 1;
    while (reaches(rounded(places)) !== meetsGoal(pulls)) places += 1;
    return fixed(rounded(places), places);
  }

  // One scale serves all options and deals, so that it gives nothing away.
  const axis = scale([...deals.flatMap(({ piles }) => piles.flat()), threshold]);
  const y = (value) => `${100 - axis.place(value)}%`;

  let played = 0;
  let deal, choices;
  const isOver = () => choices.length === length;

  const buttons = names.map((_, option) => {
    const button = find("options").appendChild(document.createElement("button"));
    button.type = "button";
    button.style.setProperty("--colour", colours[option]);
    button.onclick = () => pull(option);
    return button;
  });

  function drawOption(option, pulls) {
    const own = pulls.filter((each) => each.option === option);
    const mean = deal.means[option];
    const across = (value, look) => `<line class="${look}" x1="0" x2="100%" y1="${y(value)}" y2="${y(value)}"/>`;
    const dots = own.map((each, i) => {
      const x = (100 * (i + 1)) / (own.length + 1);
      return `<circle cx="${x}%" cy="${y(each.reward)}" r="${each === pulls.at(-1) && !isOver() ? 6 : 3}"/>`;
    });
    const truth = `<span class="sf-mean">true mean <b>${plain(mean)}</b></span>
      <span class="sf-small">${mean >= threshold ? "good enough" : "too low"}</span>`;
    buttons[option].innerHTML = `
      <span class="sf-name">${isOver() ? "" : "Pull "}${names[option]}</span>
      <svg aria-hidden="true">
        ${across(threshold, "sf-threshold")}${isOver() ? across(mean, "sf-true-mean") : ""}${dots.join("")}
        ${option === 0 && !pulls.length ? `<text x="50%" y="${y(threshold)}" dy="-6" text-anchor="middle">your goal</text>` : ""}
      </svg>
      <span class="sf-small">${own.length ? counted(own.length, "pull") : "untried"}</span>
      <span class="sf-small">${own.length ? `average ${fixed(averageOf(own), decimals)}` : "&nbsp;"}</span>
      ${isOver() ? truth : ""}`;
    setIdle(buttons[option], isOver());
  }

  /** A player's choices in order and, once the game is over, how they did. */
  function player({ name, aim }, theirs) {
    const cell = (option) => `<span style="--colour: ${colours[option]}">${names[option]}</span>`;
    const cells = theirs.map(cell).join("") + "<span></span>".repeat(length - theirs.length);
    const spoken = theirs.map((option) => names[option]).join(", ") || "none yet";
    const strip = `<div class="sf-strip" role="img" aria-label="Choices: ${spoken}">${cells}</div>`;
    if (!isOver()) return strip;
    return `<div class="sf-player">
      <p><span><b>${name}</b>${aim ? `, ${aim}` : ""}</span>
        <span class="sf-outcome">average <b>${average(pullsOf(deal, theirs))}</b>, ${counted(switchesOf(theirs), "switch", "switches")}</span></p>
      ${strip}</div>`;
  }

  function opening() {
    if (!played) return "Pick any option to begin.";
    const which = `Game ${(played % deals.length) + 1} of ${deals.length}`;
    return played < deals.length
      ? `${which}. The options are shuffled, and the rewards are new.`
      : `${which}, again. You have played them all, so the options and rewards are those that you met before.`;
  }

  function score(pulls) {
    if (!pulls.length) return opening();
    const { option, reward } = pulls.at(-1);
    const paid = `${names[option]} paid <b>${fixed(reward, decimals)}</b>.`;
    if (!isOver()) {
      return `${paid} Your average is <b>${average(pulls)}</b>, with ${counted(length - pulls.length, "pull")} left.`;
    }
    const [result, relation] = meetsGoal(pulls) ? ["You won!", "which meets"] : ["You lost.", "short of"];
    return `<b class="sf-result">${result}</b> You averaged <b>${average(pulls)}</b>, ${relation} the goal of ${goal}.`;
  }

  /** What the two algorithms' games show, whichever way they went. */
  function lesson() {
    const [best, enough] = deal.choices.map((choices) => pullsOf(deal, choices));
    const saved = switchesOf(deal.choices[0]) - switchesOf(deal.choices[1]);
    if (!meetsGoal(enough)) return `Satisficing UCL missed the goal this time. It can take more than ${length} pulls to tell a good-enough option from a poor one.`;
    if (saved <= 0) return "Satisficing UCL met the goal, but this time asking for less saved it no switches.";
    const met = `met the goal with ${counted(saved, "switch", "switches")} fewer`;
    return averageOf(best) > averageOf(enough)
      ? `UCL earned more, but satisficing UCL ${met}. Asking for less ends the search sooner.`
      : `Satisficing UCL ${met} than UCL, and was lucky enough to lose no reward by it.`;
  }

  /** The library has judged every option after each number of its pulls. */
  function judge(pulls) {
    const verdicts = names.map((name, option) => {
      const count = choices.filter((each) => each === option).length;
      const [verdict, low, high] = deal.verdicts[option][count - 1] ?? ["unsure"];
      const mean = low === undefined ? "could be anything" : `lies between ${fixed(low, decimals)} and ${fixed(high, decimals)}`;
      return `<li><b>${name}: ${VERDICTS[verdict]}.</b> After ${counted(count, "pull")}, its mean ${mean}.</li>`;
    });
    find("verdicts").innerHTML = verdicts.join("");
    const rows = pulls.map(({ option, reward }) => `${names[option]},${reward.toFixed(decimals)}\n`);
    find("download").href = `data:text/csv,${encodeURIComponent(`option,reward\n${rows.join("")}`)}`;
  }

  function draw() {
    const pulls = pullsOf(deal, choices);
    names.forEach((_, option) => drawOption(option, pulls));
    find("score").innerHTML = score(pulls);
    const others = isOver() ? rivals.map((rival, i) => player(rival, deal.choices[i])) : [];
    find("players").innerHTML = [player({ name: "You" }, choices), ...others].join("");
    find("ending").hidden = !isOver();
    if (!isOver()) return;
    find("lesson").textContent = lesson();
    judge(pulls);
  }

  function pull(option) {
    if (isOver()) return;
    choices.push(option);
    draw();
  }

  function begin() {
    deal = deals[played % deals.length];
    choices = [];
    find("judgement").open = false;
    draw();
  }

  find("invitation").innerHTML = `<b>Can you average ${goal} or more in ${length} pulls?</b>
    Each pull pays a random reward. Some options pay more than others on average, and only pulling them will tell you which.`;
  find("risk").textContent = `These verdicts use your pulls alone. For Gaussian rewards, the chance that any verdict is wrong is at most ${plain(100 * risk)}%.`;
  find("again").onclick = () => {
    played += 1;
    begin();
    buttons[0].focus();
  };
  begin();
}

start("game", game);
