// Choosing a row: a tap shows at once, and taps are sent in order until each is saved.
// Without this script, every tap loads the page anew.

const form = document.getElementById("choosing");
const RETRY_MS = 3000;
const waiting = [];
let isSending = false;

form?.addEventListener("submit", (event) => {
  event.preventDefault();
  const button = event.submitter;
  if (!button) return;
  waiting.push([button.name, button.classList.contains("day") ? tap(button) : button.value]);
  send();
});

addEventListener("beforeunload", (event) => {
  if (waiting.length) event.preventDefault();
});

// A second tap with the same shift makes the day a day off again.
function tap(day) {
  const brush = form.querySelector("[name=brush]:checked");
  if (brush.value === "firm") return `${day.value}:${day.toggleAttribute("data-firm") ? "firm" : "loose"}`;
  const isAgain = day.dataset.value === brush.value && brush.value !== "open";
  const used = isAgain ? form.querySelector("[name=brush][value=off]") : brush;
  const pick = day.querySelector(".pick");
  pick.className = `pick ${used.parentElement.className}`;
  pick.textContent = used.dataset.letter;
  day.dataset.value = used.value;
  return `${day.value}:${used.value}`;
}

async function send() {
  if (isSending || !waiting.length) return;
  isSending = true;
  const firstFill = waiting.findIndex(([name]) => name === "fill");
  const batch = waiting.slice(0, firstFill < 0 ? undefined : Math.max(firstFill, 1));
  const html = await post(batch);
  document.getElementById("unsent").hidden = html !== null;
  isSending = false;
  if (html === null) {
    setTimeout(send, RETRY_MS);
    return;
  }
  waiting.splice(0, batch.length);
  show(html);
  send();
}

async function post(batch) {
  const body = new FormData(form);
  for (const [name, value] of batch) body.append(name, value);
  // Signing in again, in another tab, gives a new token.
  const token = document.cookie.match(/csrftoken=(\w+)/)?.[1];
  if (token) body.set("csrfmiddlewaretoken", token);
  form.setAttribute("aria-busy", "true");
  try {
    const answer = await fetch(form.action, { method: "POST", body, headers: { "HX-Request": "true" } });
    return answer.ok ? await answer.text() : null;
  } catch {
    return null;
  }
}

const untold = [];

// An answer that later taps have overtaken is not shown, but what it tells the nurse is kept.
function show(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html").body;
  if (waiting.length) {
    untold.push(...fresh.querySelectorAll("[data-told]"));
    return;
  }
  const said = new Set([...fresh.querySelectorAll("[data-told]")].map((note) => note.textContent));
  const kept = untold.splice(0).filter((note) => !said.has(note.textContent) && said.add(note.textContent));
  fresh.querySelector("[role=status]").prepend(...kept);
  const sheet = document.getElementById("sheet");
  const focused = sheet.contains(document.activeElement) && document.activeElement.value;
  sheet.replaceChildren(...fresh.childNodes);
  [...sheet.querySelectorAll("button")].find((button) => button.value === focused)?.focus();
  form.removeAttribute("aria-busy");
}
