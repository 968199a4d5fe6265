// The staff table: adding, finding and selecting rows, changing many at once, and pasting.

import { _, ngettext } from "./i18n.js";
import { matcher } from "./search.js";
import { addArrangement, showArrangements } from "./staff-arrangements.js";
import { nameNewGrade, showGrades } from "./staff-grades.js";
import { allRows, cell, columnOf, form, pickedRows, rowsOf, table, tick, write } from "./staff-rows.js";
import { chooseSkills, showSkills } from "./staff-skills.js";

const REFRESH_AFTER_MILLISECONDS = 150;
const OF_TERMS = ".grade, .share, .contract, .skills";
const byId = (id) => document.getElementById(id);
const shownRows = () => allRows().filter((row) => !row.hidden);
let lastKey = Math.max(0, ...allRows().filter((row) => row.matches(".new")).map((row) => row.dataset.key.slice(1)));
let lastPicked = null;
let gradeBefore = "";
let refreshTimer = 0;

// It reads every row, so on a large ward it must not run for each key or each changed cell.
function refreshSoon() {
  clearTimeout(refreshTimer);
  refreshTimer = setTimeout(refresh, REFRESH_AFTER_MILLISECONDS);
}

function refresh() {
  const [shown, picked] = [shownRows(), pickedRows()];
  const posts = shown.reduce((sum, row) => sum + (parseFloat(cell(row, "share").value) || 0), 0) / 100;
  const unsaved = table.querySelectorAll("tbody.new, tbody:has(.changed, .wrong, .more :checked)").length;
  byId("totals").textContent = ngettext(
    "%(count)s person, %(posts)s full-time equivalents",
    "%(count)s people, %(posts)s full-time equivalents",
    shown.length, { posts: Math.round(10 * posts) / 10 },
  );
  byId("unsaved").textContent = unsaved ?
    ngettext("%(count)s row is not saved yet.", "%(count)s rows are not saved yet.", unsaved) : "";
  byId("picked").textContent = _("Selected: %(count)s", { count: picked.length });
  byId("bulk").hidden = !picked.length;
  byId("nobody").hidden = shown.length > 0;
  byId("pick-all").checked = picked.length > 0 && picked.length === shown.length;
  byId("pick-all").indeterminate = picked.length > 0 && picked.length < shown.length;
  if (table.querySelector(`tbody:not(.new) :is(${OF_TERMS}).changed`)) byId("since")?.removeAttribute("hidden");
  showGrades();
}

function find() {
  const matches = matcher(byId("find").value);
  for (const row of allRows()) {
    const texts = ["name", "number", "grade", "email"].map((column) => cell(row, column).value);
    row.hidden = !matches([...texts, ...[...row.querySelectorAll(".tag")].map((tag) => tag.textContent)].join(" "));
  }
}

function addRow() {
  const key = `n${++lastKey}`;
  const row = byId("blank-row").content.firstElementChild.cloneNode(true);
  for (const control of row.querySelectorAll("[name]")) control.name = control.name.replace("n0", key);
  row.dataset.key = key;
  table.append(row);
  byId("people").hidden = false;
  byId("paste").hidden ||= !byId("pasted").value;
  refreshSoon();
  return row;
}

function showPaste(isShown) {
  byId("paste").hidden = !isShown;
  byId("pasted").value = "";
  byId("pasted").focus();
}

function pick(rows, isPicked) {
  for (const row of rows) tick(row).checked = isPicked;
}

// A stored row is only struck out until the table is saved.
function deleteOrKeep(row) {
  if (row.matches(".new")) row.remove();
  else cell(row, "deleted").click();
}

const COMMANDS = {
  add: () => cell(addRow(), "name").focus(),
  remove: (button) => button.closest("tbody").remove(),
  delete: () => pickedRows().forEach(deleteOrKeep),
  skills: (button) => chooseSkills(rowsOf(button)),
  unpick: () => pick(allRows(), false),
  paste: () => showPaste(true),
  "cancel-paste": () => showPaste(false),
  close: (button) => button.closest("dialog").close(),
};

document.addEventListener("click", ({ target, shiftKey }) => {
  const button = target.closest("[data-command]");
  if (button) COMMANDS[button.dataset.command](button);
  else if (target.id === "pick-all") pick(shownRows(), target.checked);
  else if (target.matches(".pick input")) {
    const shown = shownRows();
    const ends = [lastPicked, target.closest("tbody")].map((row) => shown.indexOf(row));
    if (shiftKey && ends[0] >= 0) pick(shown.slice(Math.min(...ends), Math.max(...ends) + 1), target.checked);
    lastPicked = target.closest("tbody");
  } else return;
  refreshSoon();
});

form.addEventListener("input", ({ target }) => {
  const [row, column] = [target.closest("tbody"), columnOf(target)];
  if (target.id === "find") find();
  if (row && column && column !== "deleted") {
    const seen = JSON.parse(cell(row, "seen").value);
    target.ariaInvalid = null;
    target.parentElement.classList.remove("wrong");
    target.parentElement.classList.toggle("changed", !row.matches(".new") && target.value !== seen[column]);
    if (column === "skills") showSkills(row);
    if (column === "arrangements") showArrangements(row);
  }
  refreshSoon();
});

form.addEventListener("focusin", ({ target }) => {
  gradeBefore = target.value;
  if (target.name) target.closest("tbody")?.classList.add("open");
});

form.addEventListener("change", ({ target }) => {
  const [value, row] = [target.value, target.closest("tbody")];
  const isNewGrade = target.selectedOptions?.[0].matches("[data-new]");
  if (target.matches("[data-arrange], #bulk [data-column]")) target.value = "";
  if (isNewGrade) {
    if (row) write(row, "grade", gradeBefore);
    nameNewGrade(rowsOf(target));
  } else if (value && target.matches("[data-arrange]")) addArrangement(rowsOf(target), value);
  else if (value && target.dataset.column) {
    for (const picked of pickedRows()) write(picked, target.dataset.column, value);
  } else gradeBefore = value;
});

// Enter and the arrows move along a column, as in a spreadsheet, and so never save by surprise.
form.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 } [key];
  if (!step || !target.matches("input") || event.isComposing) return;
  const [shown, row] = [shownRows(), target.closest("tbody")];
  if (key === "Enter" || row) event.preventDefault();
  if (key === "Enter" && target.dataset.column) target.blur();
  if (!row || !target.name) return;
  const next = shown[shown.indexOf(row) + step];
  if (next) cell(next, columnOf(target)).focus();
  else if (key === "Enter" && step > 0 && row.matches(".new") && cell(row, "name").value) COMMANDS.add();
});

// One column of details fills the cells below. Anything more is a list of people, and is previewed.
table.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  const [row, column] = [event.target.closest("tbody"), columnOf(event.target)];
  const isAList = text.includes("\t") || (column === "name" && text.includes("\n"));
  if (!column || !(isAList || text.includes("\n"))) return;
  event.preventDefault();
  if (isAList) {
    byId("pasted").value = text;
    form.requestSubmit(form.elements.preview);
    return;
  }
  const below = shownRows().slice(shownRows().indexOf(row));
  text.split("\n").slice(0, below.length).forEach((line, place) => write(below[place], column, line.trim()));
});

for (const row of allRows()) {
  showSkills(row);
  showArrangements(row);
}
for (const control of table.querySelectorAll(".wrong > [aria-label]")) control.ariaInvalid = "true";
byId("find").value = new URLSearchParams(location.search).get("find") ?? "";
if (byId("find").value) find();
refresh();
table.querySelector(".wrong")?.scrollIntoView({ block: "center" });
form.dataset.ready = "";
