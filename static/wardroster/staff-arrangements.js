// The arrangements of the staff table's rows, and the dialog that asks for their days and dates.

import { _, formatList, ngettext } from "./i18n.js";
import { ask, cell, element, write } from "./staff-rows.js";

const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const DAY_MILLISECONDS = 24 * 60 * 60 * 1000;
const A_MONDAY = "2024-01-01";
const language = document.documentElement.lang;
const dialog = document.getElementById("arrangement");
const form = dialog.querySelector("form");
const fields = form.elements;
const rotation = form.querySelector(".rotation");
const dates = new Intl.DateTimeFormat(language, { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const days = new Intl.DateTimeFormat(language, { weekday: "short", timeZone: "UTC" });
let kind = "";

const weekdayAfter = (date, offset) => days.format(Date.parse(date) + offset * DAY_MILLISECONDS);
const arrangementsOf = (row) => JSON.parse(cell(row, "arrangements").value || "[]");
const store = (row, all) => write(row, "arrangements", all.length ? JSON.stringify(all) : "");

function whatItIs({ kind, weekdays = [], pattern = [] }) {
  const names = weekdays.map((day) => weekdayAfter(A_MONDAY, WEEKDAYS.indexOf(day)));
  const isRun = names.length > 2 && WEEKDAYS.join().includes(weekdays.join());
  const values = { weekdays: isRun ? `${names[0]}–${names.at(-1)}` : formatList(names) };
  return {
    nights_only: _("Nights only"),
    no_nights: _("No nights"),
    never_on: _("Never on %(weekdays)s", values),
    fixed_days: _("Fixed days: %(weekdays)s", values),
    office_hours: _("Office hours: %(weekdays)s", values),
    rotation: pattern.length % 7
      ? ngettext("A rotation of %(count)s day", "A rotation of %(count)s days", pattern.length)
      : ngettext("A rotation of %(count)s week", "A rotation of %(count)s weeks", pattern.length / 7),
  } [kind];
}

function summary(arrangement) {
  const parts = [whatItIs(arrangement)];
  if (arrangement.first_day) parts.push(_("from %(date)s", { date: dates.format(new Date(arrangement.first_day)) }));
  if (arrangement.last_day) parts.push(_("until %(date)s", { date: dates.format(new Date(arrangement.last_day)) }));
  return parts.join(", ");
}

export function showArrangements(row) {
  const tags = row.querySelector(".arrangements .tags");
  const mayChange = Boolean(tags.querySelector("select"));
  for (const old of tags.querySelectorAll(".tag")) old.remove();
  tags.prepend(...arrangementsOf(row).map((arrangement, place) => {
    const tag = element(mayChange ? "button" : "span", { className: "tag", textContent: summary(arrangement) });
    return mayChange ? Object.assign(tag, { type: "button", onclick: () => change(row, place) }) : tag;
  }));
}

const wholeNumber = (field) => Math.min(Math.max(Math.round(field.value), 0), field.max);

function drawRotation(steps) {
  const first = fields.first_day.value || form.dataset.rotationStart;
  const [weeks, oddDays] = [fields.weeks, fields.odd_days].map(wholeNumber);
  const headings = WEEKDAYS.map((_day, offset) => element("span", { textContent: weekdayAfter(first, offset) }));
  const choices = Array.from({ length: Math.max(7 * weeks + oddDays, 2) }, (_step, day) => {
    const select = element("select");
    select.ariaLabel = _("Week %(week)s, %(day)s", { week: Math.floor(day / 7) + 1, day: weekdayAfter(first, day) });
    select.append(new Option(_("Off"), "off"), ...[...fields.shift.options].map((option) => option.cloneNode(true)));
    select.value = steps[day] ?? "off";
    select.className = select.selectedOptions[0]?.dataset.colour ?? "";
    return select;
  });
  rotation.replaceChildren(...headings, ...choices);
}

const rotationSteps = () => [...rotation.querySelectorAll("select")].map((select) => select.value);
const tickedDays = () => [...fields.weekdays].filter((tick) => tick.checked).map((tick) => tick.value);
const asks = (field) => !field.closest("[data-for]").hidden;

function check() {
  const lacksDays = asks(fields.weekdays[0]) && !tickedDays().length;
  fields.weekdays[0].setCustomValidity(lacksDays ? _("Choose at least one weekday.") : "");
  fields.last_day.min = fields.first_day.value || fields.first_day.min;
}

function fill(arrangement) {
  const { weekdays = [], pattern = [] } = arrangement;
  kind = arrangement.kind;
  dialog.querySelector("h2").textContent = document.querySelector(`[data-arrange] [value=${kind}]`).textContent;
  for (const part of form.querySelectorAll("[data-for]")) part.hidden = !part.dataset.for.split(" ").includes(kind);
  for (const tick of fields.weekdays) tick.checked = weekdays.includes(tick.value);
  fields.night_before.checked = Boolean(arrangement.night_before);
  fields.shift.value = (kind === "fixed_days" && pattern[0]) || "work";
  fields.first_day.value = arrangement.first_day ?? "";
  fields.first_day.required = kind === "rotation";
  fields.last_day.value = arrangement.last_day ?? "";
  const length = (kind === "rotation" && pattern.length) || 14;
  fields.weeks.value = Math.floor(length / 7);
  fields.odd_days.value = length % 7;
  drawRotation(kind === "rotation" ? pattern : []);
  check();
}

function typed() {
  const patterns = { fixed_days: [fields.shift.value], office_hours: [form.dataset.office], rotation: rotationSteps() };
  return {
    kind,
    weekdays: asks(fields.weekdays[0]) ? tickedDays() : [],
    pattern: patterns[kind] ?? [],
    night_before: asks(fields.night_before) && fields.night_before.checked,
    first_day: fields.first_day.value || null,
    last_day: fields.last_day.value || null,
  };
}

// A part-timer is offered as many office days as their share of the working week.
function officeDays(row) {
  const working = WEEKDAYS.filter((day) => !form.dataset.weekend.includes(day));
  return working.slice(0, Math.round((working.length * parseFloat(cell(row, "share").value)) / 100) || undefined);
}

export function addArrangement(rows, newKind) {
  fill({
    kind: newKind,
    weekdays: newKind === "office_hours" ? officeDays(rows[0]) : [],
    night_before: true,
    first_day: newKind === "rotation" ? form.dataset.rotationStart : form.dataset.start,
  });
  fields.remove.hidden = true;
  ask(dialog, rows, () => rows.forEach((row) => store(row, [...arrangementsOf(row), typed()])));
}

function change(row, place) {
  const all = arrangementsOf(row);
  fill(all[place]);
  fields.remove.hidden = false;
  fields.remove.onclick = () => {
    dialog.close();
    store(row, all.filter((_other, position) => position !== place));
  };
  ask(dialog, [row], () => store(row, all.map((other, position) => (position === place ? typed() : other))));
}

form.addEventListener("input", ({ target }) => {
  if (rotation.contains(target)) target.className = target.selectedOptions[0].dataset.colour ?? "";
  else if (kind === "rotation" && fields.weeks.value) drawRotation(rotationSteps());
  check();
});
