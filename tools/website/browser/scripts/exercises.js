// Coding exercises. A stub stands before a folded solution, whose code ends with its checks.

import { element } from "./dom.js";
import { Editable } from "./editable.js";
import { addOutput } from "./outputs.js";

const CHECKS = /^# Checks$/m;
const codeOf = (block) => block.querySelector("pre").textContent.trimEnd();

/** A block with an output of its own. It always has the book's settings, so its code is its whole basis. */
class Exercise extends Editable {
  #ran; // the code that the output came from

  /** `job` is all that Python needs, but for the code. */
  constructor({ runner, dock, job, ...options }) {
    super({ ...options, onRun: () => this.#check(runner, dock, job) });
    this.output = this.workspace.appendChild(element("div", { className: "cell_output" }));
  }

  /** A stale hint stays in view while the reader acts on it, but not after Start again. */
  refresh(busy, cost) {
    super.refresh(busy, cost);
    const isStale = this.code !== this.#ran;
    this.output.classList.toggle("stale", isStale);
    this.output.hidden = isStale && !this.isEdited();
  }

  #check(runner, dock, job) {
    if (runner.busy) return;
    dock.close();
    const code = (this.#ran = this.code);
    this.output.replaceChildren();
    runner.start({ task: "exercise", code, ...job }, {
      editable: this,
      listen: (message) => addOutput(this.output, message),
      finish: ({ end }) => ({
        holds: () => this.code === code,
        ...(end === "failed" && { message: job.checks ? "✗ Not yet." : "The code stopped at an error." }),
      }),
    });
  }
}

/** Without a stub or checks, an answer is only run. */
export function findExercises({ book, runner, dock }, onChange) {
  const exercise = (options, solution = "", checks = "") =>
    new Exercise({ ...options, runner, dock, onChange, job: { cells: book.cells, solution, checks } });
  const solutions = [...document.querySelectorAll("details.fold > .highlight-python")]
    .filter((block) => block.parentElement.firstElementChild.textContent.startsWith("Solution"));
  const folds = new Set(solutions.map((block) => block.parentElement));

  const answers = [...folds].map((fold) => {
    const code = solutions.filter((block) => block.parentElement === fold).map(codeOf).join("\n");
    const before = fold.previousElementSibling;
    const stub = before.matches(".highlight-python") ? before : null;
    const [solution, checks] = stub ? code.split(CHECKS) : [];
    const original = stub ? codeOf(stub) : "";
    const answer = exercise({
      shown: stub ?? fold.parentElement.insertBefore(element("div"), fold),
      original,
      key: `answer\n${original || code}`,
      invitation: "Write your answer",
      action: checks ? "Check my answer" : "Run this code",
    }, solution, checks);
    answer.root.classList.add("answer");
    return answer;
  });
  return [...answers, ...solutions.map((shown) => exercise({ shown, original: codeOf(shown) }))];
}
