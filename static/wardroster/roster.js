// The roster page: what each key, click and button does.

import { closeMenus } from "./components.js";
import * as editing from "./editing.js";
import * as filter from "./filter.js";
import * as panel from "./panel.js";
import * as selection from "./selection.js";
import { events, send, showNotice, unsaved } from "./sync.js";

const { cellAt, corners, grid, lastDay, lastOfAll, positionOf, rectangle, select, selected } = selection;
const everything = () => rectangle([0, 0], [lastOfAll, lastDay]).flat();

const commands = {
  undo: () => send("undo/"),
  redo: () => send("redo/"),
  trial: () => send("trial/"),
  searchLonger: () => send("longer/"),
  stop: () => send("stop/"),
  keep: () => send("review/", { verdict: "keep" }),
  reject: () => send("review/", { verdict: "undo" }),
  apply: () => send("review/", { verdict: "apply" }),
  clear: () => editing.fill(""),
  swap: editing.swap,
  showEveryone: filter.showEveryone,
  keys: () => document.getElementById("keys").showModal(),
  lock: () => editing.toggleLocks(selected()),
  lockRows() {
    const [[top], [bottom]] = corners();
    editing.toggleLocks(rectangle([top, 0], [bottom, lastDay]).flat());
  },
  lockDays() {
    const [[, left], [, right]] = corners();
    editing.toggleLocks(rectangle([0, left], [lastOfAll, right]).flat());
  },
  lockBefore() {
    const earlier = everything().filter(([, day]) => day < selection.cursor[1]);
    editing.change(earlier, () => ({ locked: true }));
  },
  unlockAll() {
    const locked = everything().filter((position) => cellAt(position).matches(".locked"));
    editing.change(locked, () => ({ locked: false }));
  },
};

const plainKeys = {
  Delete: commands.clear,
  Backspace: commands.clear,
  " ": commands.lock,
  "*": commands.lock,
  "=": commands.swap,
  "?": commands.keys,
  Enter: () => panel.openPicker({ takeFocus: true }),
  Escape: editing.cancelSwap,
};

const controlKeys = {
  z: ({ shiftKey }) => (shiftKey ? commands.redo() : commands.undo()),
  y: commands.redo,
  a: () => select([0, 0], [selection.lastRow, lastDay]),
};

function destination(key) {
  const [row, day] = selection.cursor;
  const destinations = {
    ArrowUp: [row - 1, day],
    ArrowDown: [row + 1, day],
    ArrowLeft: [row, day - 1],
    ArrowRight: [row, day + 1],
    PageUp: [row - 10, day],
    PageDown: [row + 10, day],
    Home: [row, 0],
    End: [row, lastDay],
  };
  return destinations[key];
}

function actionFor(event) {
  const { key } = event;
  if (event.ctrlKey || event.metaKey) return controlKeys[key.toLowerCase()];
  if (event.altKey) return undefined;
  if (destination(key)) return () => (event.shiftKey ? selection.extend : select)(destination(key));
  return plainKeys[key] ?? (key.length === 1 ? () => editing.type(key) : undefined);
}

const inGrid = () => document.activeElement.matches("tbody *") && grid.contains(document.activeElement);

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") panel.closePicker();
  const typing = event.target.matches("input, select, textarea, dialog *");
  const anywhere = event.key === "?" || (/^[zy]$/i.test(event.key) && (event.ctrlKey || event.metaKey));
  const action = (inGrid() || (anywhere && !typing)) && actionFor(event);
  if (!action) return;
  event.preventDefault();
  panel.closePicker();
  action(event);
});

panel.picker.addEventListener("keydown", (event) => {
  const steps = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" };
  const step = steps[event.key];
  if (!step || !event.target.matches("[data-choice]")) return;
  event.preventDefault();
  event.target[step]?.focus();
});

for (const kind of ["copy", "cut", "paste"]) {
  document.addEventListener(kind, (event) => {
    if (!inGrid()) return;
    event.preventDefault();
    panel.closePicker();
    if (kind === "paste") return editing.paste(event.clipboardData.getData("text/plain"));
    event.clipboardData.setData("text/plain", editing.copied());
    if (kind === "cut") commands.clear();
  });
}

// A press selects, a drag extends, and letting go of a single cell opens the picker.
let pressed = false;
grid.addEventListener("mousedown", (event) => {
  const target = event.target.closest("th, td");
  if (event.button !== 0 || !target || target.matches("tfoot *")) return;
  event.preventDefault();
  const [day, row] = [Number(target.dataset.day), selection.rowOf(target.parentElement.dataset.nurse)];
  pressed = target.matches(".cell");
  const moveTo = event.shiftKey ? selection.extend : select;
  if (pressed) moveTo(positionOf(target));
  else if (target.matches("thead [data-day]")) select([0, day], [selection.lastRow, day]);
  else if (row >= 0 && target.matches(".name")) select([row, 0], [row, lastDay]);
});
grid.addEventListener("mouseover", ({ target }) => {
  if (pressed && target.matches(".cell")) selection.extend(positionOf(target));
});
document.addEventListener("mouseup", () => {
  if (pressed && selected().length === 1) {
    if (editing.swapFrom) editing.swap();
    else panel.openPicker({ takeFocus: false });
  }
  pressed = false;
});
document.addEventListener("mousedown", ({ target }) => {
  if (!panel.picker.contains(target)) panel.closePicker();
});
grid.addEventListener("focusin", ({ target }) => {
  if (!target.matches(".cell")) return;
  if (target !== cellAt(selection.cursor)) select(positionOf(target));
  panel.describeCursor();
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  // By the second half of a double click, Optimise may have turned into Stop.
  if (event.detail > 1 && button?.closest("#run")) return event.preventDefault();
  if (button?.id === "fold") return panel.toggle();
  if (button?.matches(".violation")) return panel.choose(button);
  if (!button?.matches("[data-command], [data-choice]")) return;
  panel.closePicker();
  closeMenus();
  cellAt(selection.cursor).focus({ preventScroll: true });
  if (button.dataset.command) commands[button.dataset.command]();
  else editing.change([selection.cursor], () => ({ duty: button.dataset.choice }));
});

document.getElementById("roster").addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method === "dialog" || (form.id === "publish" && !unsaved().length)) return;
  event.preventDefault();
  const values = Object.fromEntries(new FormData(form));
  panel.closePicker();
  closeMenus();
  showNotice("");
  if (form.id === "publish") {
    await send("refresh/");
    form.submit();
  } else if (form.id === "filter") {
    cellAt(selection.cursor).focus();
  } else if (form.id === "note") {
    editing.change([selection.cursor], () => values);
  } else if (form.id === "options") {
    const only = selected().map(([row, day]) => [Number(selection.nurseAt(row)), day]);
    send("optimise/", { ...values, only: JSON.stringify(values.scope === "all" ? [] : only) });
  } else {
    send(form.getAttribute("action"), values);
  }
});

// Fragments are replaced whole, so what the person had focused or opened is put back.
let before;
events.addEventListener("updating", () => {
  const focused = document.activeElement;
  const holder = focused.closest("[data-digest]")?.id;
  const groups = [...document.querySelectorAll(".group:not([hidden])")];
  before = { inGrid: inGrid(), holder, groups: groups.map(({ id, open }) => ({ id, open })) };
});
events.addEventListener("swapped", () => {
  for (const { id, open } of before.groups) document.getElementById(id).open = open;
  filter.restore();
  panel.openForJob();
  selection.paint();
  panel.highlight();
  if (before.inGrid) cellAt(selection.cursor).focus({ preventScroll: true });
  else if (before.holder && document.activeElement === document.body) {
    document.getElementById(before.holder).querySelector("summary, button")?.focus();
  }
});
events.addEventListener("updated", () => {
  editing.showPending();
  if (!document.getElementById("cell-details").hidden) panel.describeCursor();
});

selection.paint();
// The cursor must not scroll to a place behind the cover, whose lines come and go.
new ResizeObserver(() => {
  grid.parentElement.style.setProperty("--foot", `${grid.querySelector(".sticky")?.offsetHeight ?? 0}px`);
}).observe(grid.tFoot);
document.getElementById("roster").removeAttribute("aria-busy");
