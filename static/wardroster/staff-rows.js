// Reading and writing the rows of the staff table. Each person is one <tbody>.

import { ngettext } from "./i18n.js";

export const form = document.getElementById("staff");
export const table = form.querySelector(".staff");

export const allRows = () => [...table.tBodies];
export const tick = (row) => row.querySelector(".pick input");
export const pickedRows = () => allRows().filter((row) => tick(row).checked && !row.hidden);
export const cell = (row, column) => row.querySelector(`[name$="-${column}"]`);
export const columnOf = (control) => control.name?.split("-")[1];

// The row that a control is in, or for one of the bar above the table, all that are selected.
export function rowsOf(control) {
  const row = control.closest("tbody");
  return row ? [row] : pickedRows();
}

// As if typed. The home ward's cells of a second post stay as they are.
export function write(row, column, value) {
  const control = cell(row, column);
  if (control.disabled || control.value === value) return;
  control.value = value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
}

// Opens a dialog about some people. `onDone` is called if it is closed with its Done button.
export function ask(dialog, rows, onDone) {
  const who = dialog.querySelector("[data-who]");
  const several = ngettext("%(count)s person", "%(count)s people", rows.length);
  if (who) who.textContent = rows.length === 1 ? cell(rows[0], "name").value : several;
  dialog.querySelector("form").onsubmit = onDone;
  dialog.showModal();
}

export function element(name, properties = {}) {
  return Object.assign(document.createElement(name), properties);
}
