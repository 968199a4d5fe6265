// Keeps the list of regions to those of the chosen country, and hides it where there are none.

const regions = document.querySelector("select[data-regions]");
const country = regions.form.elements.country;

function show() {
  regions.closest(".field").hidden = regions.length < 2;
}

country.addEventListener("change", async () => {
  const asked = country.value;
  regions.length = 1;
  const answer = await fetch(`${regions.dataset.regions}?${new URLSearchParams({ country: asked })}`);
  const { choices } = await answer.json();
  if (country.value !== asked) return;
  regions.replaceChildren(...choices.map(([code, name]) => new Option(name, code)));
  show();
});

show();
