// What the components of every page need beyond HTML.

const SCREEN_MARGIN = 8;

export function closeMenus(except = null) {
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(except);
}

document.addEventListener("mousedown", ({ target }) => closeMenus(target));

// A menu hangs from its button's right edge, unless that would push it off the screen.
document.addEventListener("toggle", ({ target }) => {
  if (!target.matches(".menu[open]")) return;
  const items = target.querySelector(".menu-items");
  items.style.translate = "";
  items.style.translate = `${Math.max(0, SCREEN_MARGIN - items.getBoundingClientRect().left)}px`;
}, { capture: true });

document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Escape") return;
  target.closest(".menu[open]")?.querySelector("summary").focus();
  closeMenus();
});

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-dialog]");
  if (opener) document.getElementById(opener.dataset.dialog).showModal();
});

// A filter takes effect as soon as it is chosen.
document.addEventListener("change", ({ target }) => {
  if (target.closest("[data-submit-on-change]")) target.form.requestSubmit();
});

// On a phone a line of links scrolls sideways, and the current one must be in sight.
for (const link of document.querySelectorAll("nav [aria-current]")) {
  const line = link.parentElement;
  line.scrollLeft = link.offsetLeft - (line.clientWidth - link.offsetWidth) / 2;
}

// A roster that is wider than the screen opens on today.
const today = document.querySelector(".grid-frame thead .today");
const frame = today?.closest(".grid-frame");
if (today && today.offsetLeft + 2 * today.offsetWidth > frame.clientWidth) {
  frame.scrollLeft = today.offsetLeft - today.parentElement.cells[0].offsetWidth;
}
