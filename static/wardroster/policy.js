// The contract's page: fields as wide as their numbers, and points that follow the priority.

const form = document.getElementById("policy");
const POINTS = JSON.parse(form?.dataset.points ?? "{}");

function fit(input) {
  input.style.width = `${Math.max(input.value.length, 1) + 2.5}ch`;
}

document.querySelectorAll(".sentence input").forEach(fit);

form?.addEventListener("input", ({ target }) => {
  const rule = target.closest("[data-rule]");
  if (!rule) return;
  const points = rule.querySelector(".points input");
  if (target.matches("select")) {
    points.value = target.selectedOptions[0].defaultSelected ? points.defaultValue : (POINTS[target.value] ?? "");
  } else if (target !== points) {
    fit(target);
    if (rule.dataset.rule === "target_hours") document.getElementById("since")?.removeAttribute("hidden");
  }
});
