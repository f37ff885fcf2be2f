// Saves each item as it is answered. The server reads the numbers and words the messages.

import { move, readFields, redraw, writeFields } from "./controls.js";
import { dropDraft, keepDraft, readDraft, showLeftovers } from "./drafts.js";

const form = document.getElementById("questionnaire");
const round = form?.querySelector("[name=round]").value;
const items = [...document.querySelectorAll("#questionnaire .item")];
const timers = new Map();
const PAUSE = { number: 2500, words: 800, click: 250, retry: 4000 }; // a number is typed in bursts
const PATIENCE = 20000;
let queue = Promise.resolve(); // one request at a time, so that answers arrive in order
let isSubmitting = false;
let lastVisited;

const draftName = (item) => `${round}/${item.dataset.key}`;
const inState = (state) => items.filter((item) => item.dataset.state === state);
const typedIn = (item) => JSON.stringify({ ...readFields(item), [`${item.dataset.key}.seen`]: "" });

function remember(item) {
  keepDraft(draftName(item), { question: item.querySelector("legend").textContent, fields: readFields(item) });
}

function mark(item, state, words) {
  item.dataset.state = state;
  if (words) item.querySelector(".state").textContent = words;
  showProgress();
}

function counted() {
  const required = items.filter((item) => item.dataset.type !== "text");
  return required.length ? required : items;
}

function showProgress() {
  const answered = counted().filter((item) => "answered" in item.dataset).length;
  document.getElementById("answered").textContent = form.querySelector("progress").value = answered;
  const isSaved = inState("saved").length === items.length;
  const overall = document.getElementById("overall");
  overall.textContent = isSaved ? form.dataset.saved : form.dataset.unsaved;
  overall.className = `tag ${isSaved ? "good" : "warning"}`;
  document.getElementById("next-open").hidden = isSaved && answered === counted().length;
}

function saveSoon(item, pause, button) {
  clearTimeout(timers.get(item));
  timers.set(item, setTimeout(() => (queue = queue.then(() => save(item, button))), pause));
}

async function save(item, button = "") {
  if (item.dataset.state !== "unsaved") return;
  const sent = typedIn(item);
  const body = new URLSearchParams({ ...readFields(item), round, key: item.dataset.key, button });
  try {
    const response = await fetch(form.dataset.save, { method: "POST", body, signal: AbortSignal.timeout(PATIENCE) });
    if (response.status === 404) return stop(item, form.dataset.gone);
    if (response.status === 409) return stop(item, (await response.json()).detail);
    if (!response.ok) throw new Error(response.statusText);
    accept(item, await response.json(), sent);
  } catch {
    mark(item, "unsaved", form.dataset.offline);
    saveSoon(item, PAUSE.retry, typedIn(item) === sent ? button : "");
  }
}

function accept(item, reply, sent) {
  document.getElementById("refusal").hidden = true;
  item.querySelector("[name$='.seen']").value = reply.seen;
  item.toggleAttribute("data-answered", reply.answered);
  if (typedIn(item) !== sent) return remember(item); // typed on meanwhile; that save is under way
  if (reply.fields) writeFields(item, reply.fields);
  item.querySelector(".state").innerHTML = reply.state;
  if (reply.refused) remember(item);
  else dropDraft(draftName(item));
  mark(item, reply.refused ? "refused" : "saved");
}

function stop(item, reason) {
  const refusal = document.getElementById("refusal");
  refusal.firstElementChild.textContent = reason;
  refusal.hidden = false;
  mark(item, "unsaved", form.dataset.unsaved);
}

function edited({ target }) {
  const item = target.closest(".item");
  const unknown = item.querySelector("[name$='.unknown']");
  if (target.closest(".control")) unknown.checked = false;
  if (target === unknown && unknown.checked) {
    const kept = Object.entries(readFields(item)).filter(([name]) => !/\.\d+$/.test(name));
    writeFields(item, Object.fromEntries(kept));
  }
  redraw(item);
  if (!form.dataset.save) return;
  remember(item);
  mark(item, "unsaved", form.dataset.saving);
  saveSoon(item, { text: PAUSE.number, textarea: PAUSE.words }[target.type] ?? PAUSE.click);
}

function saveAll() {
  for (const item of inState("unsaved")) saveSoon(item, 0);
}

async function submitted(event) {
  event.preventDefault();
  const item = event.submitter?.closest(".item");
  if (!form.dataset.save) return;
  if (item) {
    mark(item, "unsaved", form.dataset.saving);
    return saveSoon(item, 0, event.submitter.value);
  }
  saveAll();
  if (event.submitter?.matches(".unseen")) return; // Enter in a box saves; it does not finish
  await new Promise((resolve) => setTimeout(resolve));
  await queue;
  const open = items.find((each) => each.dataset.state !== "saved");
  if (open) return goTo(open);
  isSubmitting = true;
  window.location.assign(`${form.getAttribute("action")}&sent`);
}

function goTo(item) {
  item.scrollIntoView({ block: "start" });
  item.querySelector(".control :is(input, textarea, button):not([hidden])").focus({ preventScroll: true });
}

function goToNextOpen() {
  const required = new Set(counted());
  const open = items.filter((item) => item.dataset.state !== "saved" || (required.has(item) && !("answered" in item.dataset)));
  const next = open.find((item) => items.indexOf(item) > items.indexOf(lastVisited)) ?? open[0];
  if (next) goTo(next);
}

function start() {
  for (const element of document.querySelectorAll("[data-with-script], [data-without-script]")) {
    element.hidden = "withoutScript" in element.dataset;
  }
  for (const item of items) {
    const draft = readDraft(draftName(item));
    if (draft) {
      writeFields(item, draft.fields);
      item.dataset.state = "unsaved";
    }
    redraw(item);
  }
  form.addEventListener("focusin", ({ target }) => (lastVisited = target.closest(".item") ?? lastVisited));
  form.addEventListener("input", edited);
  form.addEventListener("submit", submitted);
  form.addEventListener("click", ({ target }) => target.matches("[data-move]") && move(target.closest(".item"), target));
  form.addEventListener("focusout", ({ target, relatedTarget }) => {
    const item = target.closest(".item");
    const isTypingOn = item?.querySelector(".control").contains(relatedTarget);
    if (item?.dataset.state === "unsaved" && target.matches("input, textarea") && !isTypingOn) saveSoon(item, 0);
  });
  document.getElementById("next-open").addEventListener("click", goToNextOpen);
  if (!form.dataset.save) return;
  document.addEventListener("visibilitychange", saveAll);
  window.addEventListener("online", saveAll);
  window.addEventListener("beforeunload", (event) => {
    if (!isSubmitting && inState("saved").length < items.length) event.preventDefault();
  });
  showProgress();
  saveAll();
}

showLeftovers(round);
if (form) start();
