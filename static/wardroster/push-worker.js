// The service worker that shows push messages. It handles no requests, and caches nothing.

addEventListener("push", (event) => {
  const { text, path } = event.data.json();
  event.waitUntil(registration.showNotification("Wardroster", { body: text, icon: "icon-180.png", data: path }));
});

addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(clients.openWindow(event.notification.data));
});
