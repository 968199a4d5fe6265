// A nurse's calendar: a day opens as a sheet over it. Without this script, it is a page of its own.

const sheet = document.getElementById("day");
const install = document.getElementById("install");

sheet?.addEventListener("htmx:afterSwap", () => sheet.showModal());

// The sheet's body fills it, so only a tap on the backdrop has the dialog as its target.
sheet?.addEventListener("click", ({ target }) => {
  if (target === sheet) sheet.close();
});

// Following the link lets the browser say what is wrong, or ask to sign in again.
for (const failure of ["htmx:responseError", "htmx:sendError", "htmx:timeout"]) {
  document.addEventListener(failure, ({ detail }) => location.assign(detail.elt.href));
}

// Not every browser offers this. The others have it in their own menu.
addEventListener("beforeinstallprompt", (offer) => {
  if (!install) return;
  install.hidden = false;
  install.onclick = () => {
    install.hidden = true;
    offer.prompt();
  };
});
