// Changes to cells. They show at once, as pending, until the server has answered.

import { _, formatList } from "./i18n.js";
import * as selection from "./selection.js";
import { pendingEdits, send, showNotice } from "./sync.js";

const { cellAt, corners, lastDay, rectangle, selected } = selection;
const letters = [...document.querySelectorAll("[data-letter]")].map((chip) => chip.textContent);

let typed = { text: "", at: 0, where: "" };
export let swapFrom = null;

export function change(positions, changeOf) {
  // While a job shows its best so far, the cells in sight are not those that are stored.
  const isPreview = document.querySelector("#status[data-preview]") !== null;
  const edits = positions.map((position, index) => {
    const edit = { nurse: Number(selection.nurseAt(position[0])), day: position[1] };
    const cell = cellAt(position);
    Object.assign(edit, changeOf(cell, index));
    if (isPreview && edit.locked) edit.duty = cell.dataset.value;
    if ("duty" in edit && !isPreview && !cell.matches(".pending")) edit.was = cell.dataset.value;
    return edit;
  });
  showNotice("");
  if (edits.length) send("edit/", {}, edits);
  showPending();
}

export function showPending() {
  for (const edit of pendingEdits()) {
    const cell = cellAt([selection.rowOf(edit.nurse), edit.day]);
    cell.classList.add("pending");
    if ("duty" in edit) cell.textContent = cell.dataset.value = edit.duty;
    if ("locked" in edit) cell.classList.toggle("locked", edit.locked);
    // Without its digest the row is sent again, even if the edit is refused.
    delete cell.parentElement.dataset.digest;
  }
}

export const fill = (duty) => change(selected(), () => ({ duty }));

export function toggleLocks(positions) {
  const locked = !positions.every((position) => cellAt(position).matches(".locked"));
  change(positions, () => ({ locked }));
}

// Letters typed in quick succession on one cell spell a longer code, such as R2.
export function type(key) {
  const where = String(selection.cursor);
  const begins = (text) => letters.some((letter) => letter.toLowerCase().startsWith(text));
  const longer = typed.text + key.toLowerCase();
  const continues = typed.where === where && Date.now() - typed.at < 1500 && begins(longer);
  typed = { text: continues ? longer : key.toLowerCase(), at: Date.now(), where };
  const letter = letters.find((candidate) => candidate.toLowerCase() === typed.text);
  if (letter) fill(letter);
  else if (["-", "o"].includes(typed.text) && !begins(typed.text)) fill("");
  else if (!begins(typed.text)) {
    showNotice(_("“%(key)s” is not a shift. The shifts are %(letters)s.", { key, letters: formatList(letters) }));
  }
}

export function swap() {
  const pair = swapFrom ? [swapFrom, selection.cursor] : selected();
  cancelSwap();
  if (pair.length === 2) {
    const duties = pair.map((position) => cellAt(position).dataset.value).reverse();
    change(pair, (cell, index) => ({ duty: duties[index] }));
  } else {
    swapFrom = selection.cursor;
    cellAt(swapFrom).classList.add("swapping");
    showNotice(_("Click the cell to swap with, or move to it and press =. Escape cancels."));
  }
}

export function cancelSwap() {
  if (!swapFrom) return;
  cellAt(swapFrom).classList.remove("swapping");
  swapFrom = null;
  showNotice("");
}

export function copied() {
  const line = (positions) => positions.map((position) => cellAt(position).dataset.value).join("\t");
  return rectangle(...corners()).map(line).join("\n");
}

// A single value fills the selection; a block goes in from its top left, as in a spreadsheet.
export function paste(text) {
  const rows = text.replace(/\r?\n$/, "").split(/\r?\n|\r/).map((line) => line.split("\t"));
  if (rows.length === 1 && rows[0].length === 1) return fill(rows[0][0]);
  const [[top, left]] = corners();
  const positions = rows.flatMap((row, down) => row.map((duty, along) => [top + down, left + along]));
  if (positions.some(([row, day]) => row > selection.lastRow || day > lastDay)) {
    return showNotice(_("What you pasted does not fit from this cell. Nothing was changed."));
  }
  const duties = rows.flat();
  change(positions, (cell, index) => ({ duty: duties[index] }));
}
