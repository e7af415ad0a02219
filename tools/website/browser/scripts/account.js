// What each thing on the page was computed from, which is its basis.
//
// A basis is a list: the version of the reader's file (0 for none), the settings, and then the code
// of each cell, as far as the thing depends on them. The screen has such a list too. A thing is
// current if its basis is the start of the screen's, and stale otherwise.

const FILE = 1, GIVEN = 2; // how many entries the file takes, and the file and the settings
const KEPT = 10; // runs, whose pictures take memory

export function basisOf(fileVersion, settings, sources) {
  return [fileVersion, JSON.stringify(settings), ...sources];
}

/** The part that the cell at this place depends on. Before the first, there are only the file and the settings. */
export function upTo(basis, place) {
  return basis.slice(0, GIVEN + place + 1);
}

function agreement(basis, screen) {
  const first = basis.findIndex((entry, i) => entry !== screen[i]);
  return first < 0 ? basis.length : first;
}

export function isCurrent(basis, screen) {
  return agreement(basis, screen) === basis.length;
}

/** The runs that the page can show. Each has a `basis`, `outputs` by place, and perhaps the place that it `failedAt`. */
export class Account {
  #book;
  #runs = []; // the newest first
  #whole;

  constructor(book) {
    this.#book = book;
  }

  add(run) {
    this.#runs = [...new Set([run, ...this.#runs])].filter((kept, age) => age < KEPT || kept === this.#whole);
  }

  /** This run has reached the end of the chapter. */
  complete(run) {
    this.#whole = run;
  }

  forget() {
    this.#runs = [];
    this.#whole = undefined;
  }

  /**
   * What a cell should show: its newest current output or, failing that, the stale one that is
   * nearest to the screen. That is never an error, and never an answer about another file.
   */
  output(place, screen) {
    const nearness = (run) => agreement(run.basis, screen);
    const runs = [...this.#runs, this.#book].filter((run) => run.outputs[place] && nearness(run) >= FILE);
    const current = runs.find((run) => isCurrent(upTo(run.basis, place), screen));
    const [nearest] = runs.filter((run) => run.failedAt !== place).sort((a, b) => nearness(b) - nearness(a));
    return { output: (current ?? nearest)?.outputs[place], isStale: !current };
  }

  /** The last run of the whole chapter, unless it was about another file. */
  results(screen) {
    const run = this.#whole;
    return run && agreement(run.basis, screen) >= FILE ? { run, isStale: !isCurrent(run.basis, screen) } : {};
  }
}
