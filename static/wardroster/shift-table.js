// The table of shifts: new rows, and each row's colour and paid hours as they are typed.

const DAY_MINUTES = 24 * 60;
const form = document.getElementById("shifts");
const table = form.querySelector("table");
const field = (row, name) => row.querySelector(`[name$="-${name}"]`);

function paidHours(row) {
  if (row.dataset.hours) return Number(row.dataset.hours);
  const [start, end] = ["start", "end"].map((name) => field(row, name).valueAsNumber / 60_000);
  const minutes = end > start ? end - start : end - start + DAY_MINUTES;
  return (minutes - field(row, "break_minutes").value) / 60;
}

function show(row) {
  const hours = paidHours(row);
  const figure = hours.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 2 });
  row.querySelector(".sum").textContent = hours >= 0 ? figure : "";
  field(row, "letter").className = field(row, "colour").value;
}

document.getElementById("add-shift").addEventListener("click", () => {
  const blank = document.getElementById("blank-shift").innerHTML;
  table.insertAdjacentHTML("beforeend", blank.replaceAll("n0-", `n${form.dataset.nextKey++}-`));
  show(table.lastElementChild);
  field(table.lastElementChild, "name").focus();
});

// A new shift takes its name's first letter, if that is free.
table.addEventListener("change", ({ target }) => {
  const letter = field(target.closest("tbody"), "letter");
  if (!target.name.endsWith("-name") || letter.value) return;
  const taken = [...table.querySelectorAll(".letter input")].map((input) => input.value.toUpperCase());
  const name = target.value.toUpperCase().replace(/[^\p{L}\p{N}]/gu, "");
  letter.value = [name.slice(0, 1), name.slice(0, 2)].find((start) => !taken.includes(start)) ?? "";
});
table.addEventListener("input", ({ target }) => show(target.closest("tbody")));
[...table.tBodies].forEach(show);
