// The controls that need a script: ranking by moving, the running sum of shares, and a drawn range.

import { drawRange } from "./range.js";

export function readFields(item) {
  const fields = {};
  for (const field of item.querySelectorAll("input, select, textarea")) {
    if (!["radio", "checkbox"].includes(field.type) || field.checked) fields[field.name] = field.value;
  }
  return fields;
}

export function writeFields(item, fields) {
  for (const field of item.querySelectorAll("input, select, textarea")) {
    const value = fields[field.name];
    if (["radio", "checkbox"].includes(field.type)) field.checked = field.value === value;
    else if (field.type !== "hidden" || value) field.value = value ?? "";
    if (field.value && field.closest("details")) field.closest("details").open = true;
  }
  redraw(item);
}

export function redraw(item) {
  const ranking = item.querySelector("[data-ranking]");
  if (ranking) drawRanking(ranking);
  if (item.querySelector("[data-shares]")) drawSum(item);
  if (item.querySelector("[data-range]")) drawRange(item);
}

// Steps of 0 accept the order as it stands: until then, it is only the order of the list.
export function move(item, button) {
  const rows = [...item.querySelector("[data-ranking]").children];
  const from = rows.indexOf(button.closest("li"));
  if (from >= 0) rows.splice(Math.max(0, from + Number(button.dataset.move)), 0, ...rows.splice(from, 1));
  rows.forEach((row, index) => (row.querySelector("select").value = index + 1));
  button.dispatchEvent(new Event("input", { bubbles: true }));
  (button.hidden ? rows[0].querySelector("button") : button).focus();
}

function drawRanking(list) {
  const rank = (row) => row.querySelector("select").value;
  const isRanked = [...list.children].every(rank);
  if (isRanked) list.append(...[...list.children].sort((one, other) => rank(one) - rank(other)));
  for (const row of list.children) row.querySelector(".rank").textContent = rank(row) || "–";
  list.parentElement.querySelector('[data-move="0"]').hidden = isRanked;
}

function drawSum(item) {
  const texts = [...item.querySelectorAll("[data-shares] input")].map((box) => box.value);
  let sum = texts.reduce((total, text) => total + Number(text.replace(",", ".").replace("%", "")), 0);
  if (Math.abs(sum - 1) < 0.0111 && !texts.join().includes("%")) sum *= 100; // typed as fractions
  const output = item.querySelector("output");
  const shown = sum.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 2 });
  output.textContent = Number.isNaN(sum) ? "?" : `${shown}%`;
  output.classList.toggle("whole", Math.abs(sum - 100) < 1.1001);
}
