// Sliders for number boxes, and the preview that follows them.

import { load, note, replace } from "./parts.js";

const sliders = [...document.querySelectorAll("[type=range]")];
const boxOf = (slider) => document.getElementById(slider.dataset.for);

// A threshold's slider runs in log-odds, since the useful values crowd just under 100%.
function percentAt(logOdds) {
  const rest = 100 / (1 + Math.exp(logOdds));
  return Number((100 - rest).toFixed(Math.max(0, 1 - Math.floor(Math.log10(rest)))));
}

function place(slider, move = true) {
  const value = boxOf(slider).valueAsNumber;
  const isOdds = "odds" in slider.dataset;
  const position = isOdds ? Math.log(value / (100 - value)) : value;
  if (move && !Number.isNaN(position)) slider.value = Math.min(Math.max(position, slider.min), slider.max);
  slider.setAttribute("aria-valuetext", `${value}${isOdds ? "%" : ""}`);
}

function follow(slider) {
  const box = boxOf(slider);
  box.value = "odds" in slider.dataset ? percentAt(slider.valueAsNumber) : slider.value;
  const { hold, reject } = slider.form.elements;
  if (hold && hold.valueAsNumber > reject.valueAsNumber) (box === hold ? reject : hold).value = box.value;
}

let isLoading = false;
let isStale = false;

// One request at a time, and always one for the last position.
async function preview(form) {
  isStale = true;
  if (isLoading) return;
  isLoading = true;
  while (isStale) {
    isStale = false;
    const query = new URLSearchParams(new FormData(form));
    query.delete("csrf");
    query.delete("back");
    document.getElementById("preview").setAttribute("aria-busy", "true");
    try {
      replace("preview", await load(`${location.pathname}?${query}`, { headers: { "X-Refresh": "preview" } }));
    } catch (error) {
      document.getElementById("preview").replaceChildren(note("note error", error.message));
      document.getElementById("preview").removeAttribute("aria-busy");
    }
  }
  isLoading = false;
}

document.addEventListener("input", ({ target }) => {
  if (sliders.includes(target)) follow(target);
  for (const slider of sliders) place(slider, slider !== target);
  if (target.form && "preview" in target.form.dataset) preview(target.form);
});

for (const slider of sliders) place(slider);
