// The usual week: each line's sum, and opening a shift's one line into weekdays.

const form = document.getElementById("demand");
const figuresOf = (line) => [...line.querySelectorAll("input")];

function showSums() {
  for (const sum of form.querySelectorAll(".sum")) {
    const counted = [...sum.parentElement.querySelectorAll(".counted input")].filter((input) => input.value);
    sum.textContent = counted.length ? counted.reduce((total, input) => total + Number(input.value), 0) : "";
  }
  const leaders = document.getElementById("leaders");
  if (leaders) leaders.hidden = ![...form.querySelectorAll(".in-charge input")].some((input) => input.value > 0);
}

// The weekdays follow the one line for as long as they are closed.
function spread(every) {
  const figures = figuresOf(every);
  for (const line of every.parentElement.querySelectorAll(".weekday")) {
    for (const [column, input] of figuresOf(line).entries()) {
      input.value = line.matches("[data-usual]") ? figures[column].value : "";
    }
  }
}

form.addEventListener("input", ({ target }) => {
  if (target.matches(".every input")) spread(target.closest("tr"));
  showSums();
});
showSums();
