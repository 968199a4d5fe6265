// Folds the panel, ties violations to their cells in both directions, and shows the picker.

import * as filter from "./filter.js";
import * as selection from "./selection.js";

const { cellAt, grid, lastDay } = selection;
const details = document.getElementById("cell-details");
export const picker = document.getElementById("picker");
const workspace = document.getElementById("roster");
const showsJob = () => document.querySelector(":is(#progress, #review):not([hidden])") !== null;

let hasJob = showsJob();
let chosenSentence = null;
let opened = 0;

const words = (text) => text.split(" ").filter(Boolean);
const violations = () => [...document.querySelectorAll(".violation")];

export function toggle(open = workspace.matches(".folded")) {
  workspace.classList.toggle("folded", !open);
  document.getElementById("fold").setAttribute("aria-expanded", open);
}

// A job opens the panel once, and the person may fold it again.
export function openForJob() {
  const had = hasJob;
  hasJob = showsJob();
  if (hasJob && !had) toggle(true);
}

export function choose(violation) {
  if (words(violation.dataset.nurses).some(filter.hides)) filter.showEveryone();
  const sentence = violation.firstElementChild.textContent;
  chosenSentence = sentence === chosenSentence ? null : sentence;
  highlight()[0]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export function highlight() {
  for (const cell of grid.querySelectorAll(".highlighted")) cell.classList.remove("highlighted");
  return violations().flatMap((violation) => {
    const chosen = violation.firstElementChild.textContent === chosenSentence;
    violation.setAttribute("aria-pressed", chosen);
    const cells = chosen ? cellsOf(violation) : [];
    for (const cell of cells) cell.classList.add("highlighted");
    return cells;
  });
}

// Cover concerns a whole day, and so highlights its column's heading and figures.
// Hours concern no day, and highlight the nurse's name and hours.
function cellsOf({ dataset }) {
  const days = words(dataset.days).map(Number).filter((day) => day >= 0 && day <= lastDay);
  const rows = words(dataset.nurses).map(selection.rowOf);
  if (!rows.length) return days.flatMap((day) => [...grid.querySelectorAll(`[data-day="${day}"]`)]);
  const ends = (row) => [...cellAt([row, 0]).parentElement.querySelectorAll(".name, .hours")];
  if (!dataset.days) return rows.flatMap(ends);
  return rows.flatMap((row) => days.map((day) => cellAt([row, day])));
}

export function describeCursor() {
  const [row, day] = selection.cursor;
  const cell = cellAt(selection.cursor);
  const date = grid.querySelector(`thead [data-day="${day}"]`).title;
  const items = violations()
    .filter((violation) => violation.closest(".group"))
    .filter(({ dataset }) => words(dataset.nurses).includes(selection.nurseAt(row)))
    .filter(({ dataset }) => words(dataset.days).includes(String(day)))
    .map((violation) => {
      const item = document.createElement("li");
      item.textContent = violation.firstElementChild.textContent;
      item.classList.toggle("hard", violation.matches(".hard"));
      return item;
    });
  details.querySelector("h2").textContent = `${cell.parentElement.cells[0].title}, ${date}`;
  details.querySelector("p").textContent = cell.getAttribute("aria-label");
  details.querySelector("ul").replaceChildren(...items);
  details.hidden = false;
}

export async function openPicker({ takeFocus }) {
  closePicker();
  const turn = opened;
  const [row, day] = selection.cursor;
  const address = `${workspace.dataset.url}cells/${selection.nurseAt(row)}/${day}/`;
  picker.replaceChildren();
  await htmx.ajax("GET", address, { source: picker, target: picker }).catch(() => {});
  // The person may have typed or moved on while it was loading.
  if (turn !== opened || !picker.childElementCount) return;
  picker.hidden = false;
  const cell = cellAt(selection.cursor).getBoundingClientRect();
  const { width, height } = picker.getBoundingClientRect();
  const left = cell.right + width + 12 < innerWidth ? cell.right + 4 : cell.left - width - 4;
  picker.style.left = `${Math.max(4, left)}px`;
  picker.style.top = `${Math.max(4, Math.min(cell.bottom + 4, innerHeight - height - 110))}px`;
  picker.style.maxHeight = `calc(100vh - ${picker.style.top} - 8px)`;
  if (takeFocus) picker.querySelector("[aria-current]").focus();
}

export function closePicker() {
  opened += 1;
  if (picker.contains(document.activeElement)) cellAt(selection.cursor).focus();
  picker.hidden = true;
  picker.style.maxHeight = "";
}
