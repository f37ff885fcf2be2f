// Draws a low, high and best value as they are typed. The server's reading is the one that counts.

const MARGIN = 0.18; // of the width, for the labels; as in surveys/pages/pictures.py
const PER_HOUR = [[/fits?$/i, 1e9], [/(\/|per|na)(y|yr|year|a|rok)$/i, 8760], [/(\/|per)(h|hr|hour)$/i, 1]];

function readNumber(typed, unit) {
  let text = typed.replace(/\s/g, "").replace("−", "-");
  if (unit && text.endsWith(unit) && !unit.includes("/")) text = text.slice(0, -unit.length);
  const [suffix, hours] = PER_HOUR.find(([pattern]) => pattern.test(text)) ?? [/$/, 1];
  text = text.replace(suffix, "").replace(/[·x×*]10\^/, "e");
  text = /\.|,.*,/.test(text) ? text.replaceAll(",", "") : text.replace(",", ".");
  return text ? Number(text) / hours : NaN;
}

export function drawRange(item) {
  const asked = item.querySelector("[data-range]");
  const { range: scale, unit, minimum, maximum } = asked.dataset;
  const texts = [...asked.querySelectorAll("input")].map((box) => box.value.trim());
  const onAxis = scale === "log" ? Math.log : Number;
  const [low, high, best] = texts.map((text) => onAxis(readNumber(text, unit)));
  const picture = item.querySelector(".own-range");
  picture.hidden = !(low < high && Number.isFinite(high - low));
  if (picture.hidden) return;

  const limits = [minimum, maximum].map((limit) => onAxis(Number(limit)));
  const [start, end] = limits.every(Number.isFinite) ? limits : [low, high];
  const place = (value) => 100 * Math.min(1, Math.max(0, MARGIN + ((1 - 2 * MARGIN) * (value - start)) / (end - start)));
  const bar = picture.querySelector("rect");
  bar.setAttribute("x", `${place(low)}%`);
  bar.setAttribute("width", `${place(high) - place(low)}%`);
  const dot = picture.querySelector("circle");
  dot.setAttribute("visibility", Number.isFinite(best) ? "visible" : "hidden");
  dot.setAttribute("cx", `${place(best) || 0}%`);
  picture.querySelectorAll("text").forEach((label, index) => {
    const value = [low, high, best][index];
    label.textContent = Number.isFinite(value) ? texts[index] : "";
    label.setAttribute("x", `${place(value) || 0}%`);
  });
}
