// Filtering and sorting people, and opening a shift's cover into its skills. Rows are arranged
// only when the choice changes, so that none moves or vanishes while it is being edited.

import { _, ngettext } from "./i18n.js";
import { grid, renumber } from "./selection.js";

const form = document.getElementById("filter");
const banner = document.getElementById("filtered");
const sections = [...grid.tBodies].map((body) => ({
  body,
  ids: [...body.querySelectorAll("tr[data-nurse]")].map(({ id }) => id),
}));
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const openedCover = new Set();
let hiddenIds = new Set();

const rowsOf = ({ ids }) => ids.map((id) => document.getElementById(id));
const nameOf = (row) => row.cells[0].title;
const simplified = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

function matches(row) {
  const { name, show } = form.elements;
  if (!simplified(nameOf(row)).includes(simplified(name.value))) return false;
  if (show.value === "attention") return row.querySelector(".breaks-rule, .far") !== null;
  return !show.value || show.value.split(" ").includes(row.dataset.nurse);
}

function sorted(rows, key) {
  if (key === "name") return rows.sort((a, b) => collator.compare(nameOf(a), nameOf(b)));
  return rows.sort((a, b) => b.dataset[key] - a.dataset[key]);
}

function arrange() {
  const rows = sections.flatMap(rowsOf);
  const shown = new Set(rows.filter(matches));
  form.querySelector("[role=status]").textContent = shown.size ? "" : _("Nobody matches, so the rows are as before.");
  if (!shown.size) return;
  const key = form.elements.sort.value;
  if (key) sections[0].body.append(...sorted(rows, key));
  for (const section of sections) {
    if (!key) section.body.append(...rowsOf(section));
    section.body.rows[0].hidden = Boolean(key) || !rowsOf(section).some((row) => shown.has(row));
  }
  const hidden = rows.filter((row) => !shown.has(row));
  hiddenIds = new Set(hidden.map(({ id }) => id));
  const nurses = (some) => some.map((row) => row.dataset.nurse);
  renumber(nurses(rows.filter((row) => shown.has(row))), nurses(hidden));
  banner.hidden = !hidden.length;
  banner.firstElementChild.textContent = ngettext(
    "%(count)s person is hidden by the filter, and still counts as cover.",
    "%(count)s people are hidden by the filter, and still count as cover.",
    hidden.length,
  );
  restore();
}

export function showEveryone() {
  form.elements.name.value = form.elements.show.value = "";
  arrange();
}

export const hides = (nurse) => hiddenIds.has(`nurse-${nurse}`);

// The server's rows know nothing of these choices.
export function restore() {
  for (const row of grid.querySelectorAll("tr[data-nurse]")) row.hidden = hiddenIds.has(row.id);
  for (const line of grid.tFoot.rows) {
    const isOpen = openedCover.has(line.dataset.group);
    line.classList.toggle("opened", isOpen);
    line.querySelector(".opens")?.setAttribute("aria-expanded", isOpen);
  }
}

form.addEventListener("input", arrange);

grid.tFoot.addEventListener("click", ({ target }) => {
  if (!target.matches(".opens")) return;
  const { group } = target.closest("tr").dataset;
  if (!openedCover.delete(group)) openedCover.add(group);
  restore();
});

// A browser may put the choices back when the page is loaded again.
addEventListener("pageshow", () => {
  if ([...form.elements].some(({ value }) => value)) arrange();
});
