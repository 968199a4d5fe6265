// What the pages of a ward's set-up share.

import { matcher } from "./search.js";

// A form marked `data-guarded` is not left unsaved by mistake, and a double click sends it once.
// One that came back from a post holds what was typed.
for (const form of document.querySelectorAll("form[data-guarded]")) {
  let isUnsaved = form.dataset.guarded === "POST";
  form.addEventListener("input", ({ target }) => {
    isUnsaved ||= Boolean(target.name);
  });
  form.addEventListener("submit", () => {
    isUnsaved = false;
  });
  form.addEventListener("click", (event) => {
    if (event.detail > 1 && event.target.closest("button")?.type === "submit") event.preventDefault();
  });
  window.addEventListener("beforeunload", (event) => {
    if (isUnsaved) event.preventDefault();
  });
}

const zones = document.querySelector("[data-guess-zone]");
if (zones) {
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if ([...zones.options].some((option) => option.value === own)) zones.value = own;
}

document.getElementById("find-rule")?.addEventListener("input", ({ target }) => {
  // "weekends" should find "weekend" too.
  const matches = matcher(target.value.replace(/(?<=\S{3})s\b/g, ""));
  for (const rule of document.querySelectorAll("#catalogue li")) {
    rule.hidden = !matches(`${rule.closest(".card").querySelector("h2").textContent} ${rule.textContent}`);
  }
});
