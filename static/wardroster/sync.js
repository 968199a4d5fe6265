// Talks to the server, one request at a time and in order. Each answer replaces the
// fragments of the page whose digests are out of date.

import { _, ngettext } from "./i18n.js";

const root = document.getElementById("roster");
const connectionError = document.getElementById("connection-error");
const RETRY_MS = 2000;
const WHILE_OPTIMISING_MS = 200;
const WHILE_IDLE_MS = 4000;

const queue = [];
let sending = false;
let timer;

export const events = new EventTarget();
export const unsaved = () => queue.filter((request) => request.action !== "refresh/");
export const pendingEdits = () => queue.flatMap((request) => request.edits ?? []);

export function showNotice(text) {
  document.getElementById("notice").textContent = text;
}

export function send(action, values = {}, edits = undefined) {
  return new Promise((resolve) => {
    // However often it is sent, the server acts on one id once.
    const once = action === "refresh/" ? "" : crypto.getRandomValues(new Uint32Array(4)).join("-");
    queue.push({ action, values: { ...values, once }, edits, resolve });
    // Not at once, since the caller has yet to mark its cells as pending.
    queueMicrotask(next);
  });
}

async function next() {
  if (sending) return;
  clearTimeout(timer);
  if (!queue.length) {
    const optimising = document.querySelector("#run[data-active]");
    timer = setTimeout(refresh, optimising ? WHILE_OPTIMISING_MS : WHILE_IDLE_MS);
    return;
  }
  sending = true;
  const status = await post(queue[0]);
  sending = false;
  const answered = status === 200 || status === 400;
  showConnectionError(answered ? null : status);
  if (answered) {
    queue.shift().resolve(status === 200);
    events.dispatchEvent(new Event("updated"));
    next();
  } else {
    timer = setTimeout(next, RETRY_MS);
  }
}

function refresh() {
  if (document.hidden) next();
  else send("refresh/");
}

async function post({ action, values, edits }) {
  let status = 0;
  const source = root.appendChild(document.createElement("span"));
  source.hidden = true;
  source.addEventListener("htmx:beforeSwap", ({ detail }) => {
    status = detail.xhr.status;
    detail.shouldSwap = status === 200 || status === 400;
    detail.isError = false;
    if (detail.shouldSwap) events.dispatchEvent(new Event("updating"));
  });
  source.addEventListener("htmx:afterSwap", () => events.dispatchEvent(new Event("swapped")));
  source.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
    // The page is about to be loaded again, and this request is done with.
    if (detail.xhr.getResponseHeader("HX-Refresh")) queue.length = 0;
  });
  const seen = [...root.querySelectorAll("[data-digest]")].map((part) => part.dataset.digest);
  const state = { seen: seen.join(" "), by: root.dataset.by };
  // Asking for the layout may reload the page, which must wait until nothing is left to send.
  // Without the layout the server compares every fragment, so a pending cell is always settled.
  const mayReload = ["refresh/", "optimise/"].includes(action) && !root.querySelector(".pending");
  if (mayReload) state.layout = root.dataset.layout;
  try {
    await htmx.ajax("POST", root.dataset.url + action, {
      source,
      target: source,
      swap: "none",
      // Read each time, since signing in again in another tab changes it.
      headers: { "X-CSRFToken": document.cookie.match(/csrftoken=([^;]+)/)?.[1] ?? "" },
      values: { ...values, ...state, ...(edits && { edits: JSON.stringify(edits) }) },
    });
  } catch {
    // No answer: the status stays 0.
  }
  source.remove();
  return status;
}

function showConnectionError(status) {
  const signedOut = status === 401 || status === 403;
  root.classList.toggle("disconnected", status !== null);
  connectionError.hidden = status === null;
  connectionError.querySelector("a").hidden = !signedOut;
  let cause = _("The server is not answering.");
  if (signedOut) cause = _("You have been signed out.");
  if (status === 404) cause = _("This roster is gone, or no longer yours.");
  let effect = _("This page may be out of date.");
  if (unsaved().length) {
    effect = ngettext(
      "%(count)s change is NOT saved. Keep this page open, and it will be sent again.",
      "%(count)s changes are NOT saved. Keep this page open, and they will be sent again.",
      unsaved().length,
    );
  }
  connectionError.querySelector("span").textContent = status === null ? "" : `${cause} ${effect}`;
}

addEventListener("beforeunload", (event) => {
  if (unsaved().length) event.preventDefault();
});
next();
