// How long a run would take, from the settings and the chapter's measured cost (see live/costs.py).

export const LONG = 100; // seconds, from which a run "takes minutes"
export const START_UP = 15; // seconds, for Python and its libraries, once they are downloaded

/** As Python reads it, with any underscores between its digits. */
export function number(typed) {
  return Number(String(typed).replaceAll("_", ""));
}

function armCount({ means, arms }) {
  return number(arms) || means?.match(/[^\s,[\]()]+/g)?.length || 1;
}

/** `values` and `bookValues` are settings as they are typed. One that is no number gives NaN. */
export function seconds(cost, values, bookValues) {
  const horizon = number(values.horizon ?? 1);
  const runs = number(values.runs ?? 1);
  // As in the library's own choice of engine, a pull costs as much as ranking ten arms.
  const breadth = (10 + armCount(values)) / (10 + armCount(bookValues));
  return cost.fixed + horizon * (cost.per_step + runs * breadth * cost.per_pull);
}

export function inWords(time) {
  const rounded = (value) => Number(value.toPrecision(value < 100 ? 1 : 2)).toLocaleString("en");
  if (time < LONG) return `${rounded(Math.max(time, 5))} seconds`;
  return time < 100 * 60 ? `${rounded(time / 60)} minutes` : `${rounded(time / 3600)} hours`;
}
