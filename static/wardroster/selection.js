// Where the cursor is and what is selected. Positions are [row, day], since the
// elements themselves are replaced whenever the server sends a change.

export const grid = document.querySelector("[role=grid]");

// Rows that a filter hides are numbered after those in sight, where the cursor cannot go.
let nurses = [...grid.querySelectorAll("tr[data-nurse]")].map((row) => row.dataset.nurse);
export const lastOfAll = nurses.length - 1;
export let lastRow = lastOfAll;
export const lastDay = grid.querySelectorAll("thead [data-day]").length - 1;

export let cursor = [0, Math.max(0, [...cellsOf(0)].findIndex((cell) => !cell.matches(".past")))];
let anchor = cursor;

export const nurseAt = (row) => nurses[row];
export const rowOf = (nurse) => nurses.indexOf(String(nurse));
export const cellAt = ([row, day]) => cellsOf(row)[day];

function cellsOf(row) {
  return document.getElementById(`nurse-${nurses[row]}`).querySelectorAll(".cell");
}

// The cursor stays with its nurse, if that row is still in sight.
export function renumber(shown, hidden) {
  const nurse = nurses[cursor[0]];
  nurses = [...shown, ...hidden];
  lastRow = shown.length - 1;
  cursor = anchor = [Math.max(0, shown.indexOf(nurse)), cursor[1]];
  paint();
}

export function positionOf(cell) {
  const row = rowOf(cell.parentElement.dataset.nurse);
  return [row, [...cellsOf(row)].indexOf(cell)];
}

// The selection's top left and bottom right.
export function corners() {
  const pick = (choose) => [choose(anchor[0], cursor[0]), choose(anchor[1], cursor[1])];
  return [pick(Math.min), pick(Math.max)];
}

// The positions of a rectangle, row by row.
export function rectangle([top, left], [bottom, right]) {
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, step) => from + step);
  return range(top, bottom).map((row) => range(left, right).map((day) => [row, day]));
}

export const selected = () => rectangle(...corners()).flat();

export function select(to, from = to) {
  const within = (value, highest) => Math.min(Math.max(value, 0), highest);
  [cursor, anchor] = [to, from].map(([row, day]) => [within(row, lastRow), within(day, lastDay)]);
  paint();
  cellAt(cursor).focus();
}

export const extend = (to) => select(to, anchor);

export function paint() {
  for (const cell of grid.querySelectorAll(".cell[aria-selected], .cell[tabindex='0']")) {
    cell.removeAttribute("aria-selected");
    cell.tabIndex = -1;
  }
  const positions = selected();
  if (positions.length > 1) {
    for (const position of positions) cellAt(position).setAttribute("aria-selected", "true");
  }
  cellAt(cursor).tabIndex = 0;
}
