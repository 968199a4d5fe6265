// Grades that the hospital does not have yet: naming one, and putting it in its place among the others.

import { allRows, ask, cell, form, write } from "./staff-rows.js";

const card = document.getElementById("grades");
const order = card.querySelector("ol");
const dialog = document.getElementById("new-grade");
const nameOf = (item) => item.querySelector("[name=grades]").value;

// The order is asked only while someone has a new grade.
export function showGrades() {
  const held = new Set(allRows().map((row) => cell(row, "grade").value));
  for (const item of order.querySelectorAll(".new")) item.hidden = !held.has(nameOf(item));
  card.hidden = !order.querySelector(".new:not([hidden])") || !order.querySelectorAll("li:not([hidden])")[1];
}

function addGrade(name) {
  const item = document.getElementById("blank-grade").content.firstElementChild.cloneNode(true);
  item.querySelector("strong").textContent = name;
  for (const input of item.querySelectorAll("input")) input.value = name;
  order.append(item);
  for (const root of [form, document.getElementById("blank-row").content]) {
    for (const last of root.querySelectorAll("option[data-new]")) last.before(new Option(name, name));
  }
  return name;
}

export function nameNewGrade(rows) {
  const typed = dialog.querySelector("input");
  typed.value = "";
  ask(dialog, rows, () => {
    const name = typed.value.trim().replace(/\s+/g, " ");
    const known = [...order.children].map(nameOf).find((other) => other.toLowerCase() === name.toLowerCase());
    const grade = known ?? addGrade(name);
    for (const row of rows) write(row, "grade", grade);
  });
}

order.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-move]");
  if (!button) return;
  const item = button.closest("li");
  const shown = [...order.querySelectorAll("li:not([hidden])")];
  if (button.dataset.move === "up") shown[shown.indexOf(item) - 1]?.before(item);
  else shown[shown.indexOf(item) + 1]?.after(item);
  button.focus();
});
