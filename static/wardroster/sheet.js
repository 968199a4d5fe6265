// Selecting cells of an uploaded sheet. The range goes into a text field, which can also be typed in.
// While an example is being shown, each click fills the next of its fields instead.

const FAR = Number.MAX_SAFE_INTEGER;

let anchor = null;
let isDragging = false;
let before = null;

const field = () => document.getElementById("selection");
const sheet = () => document.querySelector("table.sheet");
const cellOf = (event) => event.target.closest?.("table.sheet :is(td, th)");

// A heading stands for its whole row or column, and has no place along it.
function placeOf(cell) {
  const row = cell.closest("tbody") ? cell.parentElement.cells[0].textContent.trim() : "";
  return { row, column: sheet().tHead.rows[0].cells[cell.cellIndex].textContent.trim() };
}

function select(from, to) {
  const label = ({ row, column }) => (from.column && to.column ? column : "") + (from.row && to.row ? row : "");
  field().value = [...new Set([label(from), label(to)])].join(":");
  paint();
}

function bounds(numbers) {
  return numbers.every(Boolean) ? [Math.min(...numbers), Math.max(...numbers)] : [1, FAR];
}

function paint() {
  const corners = field().value.toUpperCase().split(":").map((corner) => corner.trim().match(/^([A-Z]*)(\d*)$/));
  const isRange = corners.every((corner) => corner?.[0]);
  const columnNumber = (letters) => [...letters].reduce((number, sign) => 26 * number + sign.charCodeAt(0) - 64, 0);
  const [left, right] = isRange ? bounds(corners.map((corner) => columnNumber(corner[1]))) : [0, -1];
  const [top, bottom] = isRange ? bounds(corners.map((corner) => Number(corner[2]))) : [0, -1];
  for (const row of sheet().tBodies[0].rows) {
    const number = Number(row.cells[0].textContent);
    for (const cell of row.querySelectorAll("td")) {
      const isInside = top <= number && number <= bottom && left <= cell.cellIndex && cell.cellIndex <= right;
      cell.classList.toggle("selected", isInside);
    }
  }
}

function point(cell, { row, column }) {
  const empty = [...document.getElementsByName("example")].filter((input) => !input.value);
  if (!row || !column || !empty.length) return;
  empty[0].value = column + row;
  cell.classList.add("selected");
  if (empty.length === 1) document.getElementById("mark-example").click();
}

// A link to a panel opens it, and whatever it lies in.
document.addEventListener("click", (event) => {
  const panel = document.getElementById(event.target.closest("a[data-opens]")?.hash.slice(1));
  if (!panel) return;
  event.preventDefault();
  for (let outer = panel.closest("details"); outer; outer = outer.parentElement.closest("details")) outer.open = true;
  const control = panel.matches("input, select") ? panel : panel.querySelector("input:not([type=hidden]), select");
  panel.scrollIntoView({ block: "start" });
  control?.focus({ preventScroll: true });
});

document.addEventListener("mousedown", (event) => {
  const cell = cellOf(event);
  if (!cell || event.button) return;
  const place = placeOf(cell);
  if (document.getElementById("pointing").open) return point(cell, place);
  anchor = event.shiftKey && anchor ? anchor : place;
  isDragging = true;
  select(anchor, place);
});

document.addEventListener("mouseover", (event) => {
  const cell = isDragging ? cellOf(event) : null;
  if (cell?.matches("tbody td")) select(anchor, placeOf(cell));
});

document.addEventListener("mouseup", () => {
  isDragging = false;
});

document.addEventListener("input", (event) => {
  if (event.target === field()) paint();
});

// A selection alone changes nothing, so it asks for no new preview.
document.addEventListener("change", (event) => {
  if (event.target.matches("#selection, [name=example]")) event.stopPropagation();
}, true);

// A new preview keeps the scrolling and the open sections of the old one.
document.addEventListener("htmx:beforeSwap", () => {
  const { scrollLeft, scrollTop } = sheet()?.parentElement ?? {};
  const open = [...document.querySelectorAll("details[id][open]:not([data-transient])")].map(({ id }) => id);
  before = { scrollLeft, scrollTop, open };
});

document.addEventListener("htmx:afterSwap", () => {
  anchor = null;
  for (const id of before.open) document.getElementById(id)?.setAttribute("open", "");
  sheet()?.parentElement.scrollTo(before.scrollLeft, before.scrollTop);
});
