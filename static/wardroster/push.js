// Subscribes this browser to push messages, and marks it in the list of devices.

const form = document.getElementById("subscribe");

form?.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    const { endpoint, keys } = (await subscribe()).toJSON();
    for (const [name, value] of Object.entries({ endpoint, ...keys })) form.elements[name].value = value;
    form.submit();
  } catch {
    document.getElementById("no-push").hidden = false;
  }
});

async function subscribe() {
  // Safari asks only in direct answer to a tap.
  if (await Notification.requestPermission() !== "granted") throw new Error("no permission");
  const registration = await navigator.serviceWorker.register(form.dataset.worker);
  const worker = registration.installing ?? registration.waiting;
  if (worker && !registration.active) {
    await new Promise((done) => worker.addEventListener("statechange", () => registration.active && done()));
  }
  // An earlier subscription may be someone else's, or tied to another key.
  await (await registration.pushManager.getSubscription())?.unsubscribe();
  return registration.pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: form.dataset.key });
}

if (form) {
  const registration = await navigator.serviceWorker?.getRegistration(form.dataset.worker);
  const own = await registration?.pushManager?.getSubscription();
  for (const row of document.querySelectorAll("[data-endpoint]")) {
    if (row.dataset.endpoint === own?.endpoint) {
      row.querySelector(".tag").hidden = false;
      form.hidden = true;
    }
  }
}
