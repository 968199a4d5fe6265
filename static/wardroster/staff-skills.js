// The skills of the staff table's rows, and the dialog that changes them for one person or many.

import { ask, cell, element, write } from "./staff-rows.js";

const dialog = document.getElementById("skills");
const list = dialog.querySelector(".ticks");
const ticks = () => [...list.querySelectorAll("input")];
const skillsOf = (row) => cell(row, "skills").value.split("|").filter(Boolean);

function tickFor(name) {
  const known = ticks().find((tick) => tick.value.toLowerCase() === name.toLowerCase());
  if (known) return known;
  const label = element("label", { className: "inline" });
  label.append(element("input", { type: "checkbox", value: name }), name);
  list.append(label);
  return label.firstChild;
}

export function showSkills(row) {
  const names = skillsOf(row);
  names.forEach(tickFor);
  const tags = names.map((name) => element("span", { className: "tag", textContent: name }));
  row.querySelector(".skills button").replaceChildren(...tags);
}

// A skill that only some of the rows have is left alone, unless its tick is changed.
export function chooseSkills(rows) {
  const typed = dialog.querySelector("[name=skill]");
  typed.value = "";
  for (const tick of ticks()) {
    const holders = rows.filter((row) => skillsOf(row).includes(tick.value)).length;
    tick.checked = holders === rows.length;
    tick.indeterminate = holders > 0 && holders < rows.length;
  }
  ask(dialog, rows, () => {
    if (typed.value.trim()) Object.assign(tickFor(typed.value.trim()), { checked: true, indeterminate: false });
    for (const row of rows) {
      const held = ticks().filter((tick) => (tick.indeterminate ? skillsOf(row).includes(tick.value) : tick.checked));
      write(row, "skills", held.map((tick) => tick.value).sort().join("|"));
    }
  });
}
