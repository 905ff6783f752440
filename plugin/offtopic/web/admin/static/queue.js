// Labelling without a reload, selecting, and the keys.

import { announce, load, replace, warn } from "./parts.js";

const cards = () => [...document.querySelectorAll(".comment")];
const boxes = () => [...document.querySelectorAll(".comment [type=checkbox]")];
const current = () => document.activeElement.closest(".comment");
let sending = null;

function showSelection() {
  const all = document.getElementById("select-all");
  if (!all) return;
  const count = boxes().filter((box) => box.checked).length;
  all.checked = count === boxes().length;
  all.indeterminate = count > 0 && !all.checked;
  document.getElementById("selected").textContent = count ? `${count} selected` : "Select all";
  for (const button of document.querySelectorAll(".bulk button")) button.disabled = !count;
}

async function send(form, button) {
  const before = cards().map((card) => card.id);
  const place = Math.max(before.indexOf((button?.closest(".comment") ?? current())?.id), 0);
  const isBulk = button?.closest(".bulk");
  const ticked = isBulk ? [] : boxes().filter((box) => box.checked).map((box) => box.value);
  const page = await load(form.action, { method: "POST", body: new URLSearchParams(new FormData(form, button)) });
  replace("main", page);
  announce(...page.getElementById("notice").children);
  for (const box of boxes()) box.checked = ticked.includes(box.value);
  showSelection();
  // The focus goes to what an undo brought back, or to a comment that was already in view: one
  // that has only just arrived must not get the next key's label unread.
  const restored = form.id === "undo" && cards().find((card) => !before.includes(card.id));
  const nearby = [...before.slice(place), ...before.slice(0, place).reverse()];
  const kept = nearby.map((id) => document.getElementById(id)).find(Boolean);
  (restored || kept || document.getElementById("main")).focus();
}

function move(step) {
  const all = cards();
  all[current() ? all.indexOf(current()) + step : 0]?.focus();
}

function mark(label) {
  const bulk = document.querySelector(`.bulk [value="${label}"]:enabled`);
  (bulk ?? current()?.querySelector(`[value^="${label} "]`))?.click();
}

const KEYS = {
  j: () => move(1),
  k: () => move(-1),
  s: () => mark("spam"),
  n: () => mark("ham"),
  x: () => current()?.querySelector("[type=checkbox]")?.click(),
  u: () => document.getElementById("undo").requestSubmit(),
  "/": () => document.querySelector("[type=search]")?.focus(),
};

document.addEventListener("submit", (event) => {
  if (!("inPlace" in event.target.dataset) || event.submitter?.hidden) return;
  event.preventDefault();
  sending ??= send(event.target, event.submitter)
    .catch((error) => warn(error.message))
    .finally(() => (sending = null));
});

document.addEventListener("keydown", async (event) => {
  const isTyping = event.target.matches("select, textarea, input:not([type=checkbox])");
  const isQueue = document.querySelector(".filters, .comment");
  if (!isQueue || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  // A key that is held down may move, but not label a whole page.
  if (!Object.hasOwn(KEYS, event.key) || (event.repeat && !"jk".includes(event.key))) return;
  event.preventDefault();
  while (sending) await sending;
  KEYS[event.key]();
});

document.addEventListener("change", ({ target }) => {
  if (target.id === "select-all") for (const box of boxes()) box.checked = target.checked;
  showSelection();
});

showSelection();
