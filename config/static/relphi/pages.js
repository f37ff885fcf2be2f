// Small conveniences on every page. Nothing here is needed to read or to submit.

const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;

for (const time of document.querySelectorAll("time[data-local]")) {
  time.textContent = new Date(time.dateTime).toLocaleString(document.documentElement.lang, {
    weekday: "long",
    day: "numeric",
    month: "long",
    hour: "numeric",
    minute: "2-digit",
    timeZoneName: "short",
  });
}

for (const field of document.querySelectorAll("[data-own-zone]")) {
  const usual = field.value;
  field.value = ownZone;
  field.value ||= usual; // a list may not offer the browser's zone
}

// A field with data-for="a b" is in use only while its form's type is a or b.
for (const chooser of document.querySelectorAll("select[data-chooses]")) {
  const showFitting = () => {
    for (const field of chooser.form.querySelectorAll("[data-for]")) {
      field.disabled = !field.dataset.for.split(" ").includes(chooser.value);
      field.closest(".field").hidden = field.disabled;
    }
  };
  chooser.addEventListener("change", showFitting);
  showFitting();
}

document.addEventListener("click", async ({ target }) => {
  if (target.matches("[data-print]")) window.print();
  if (target.matches("[data-copy]")) {
    // The clipboard is closed to pages that are not served over HTTPS.
    if (!navigator.clipboard) return void window.prompt(target.textContent, target.dataset.copy);
    await navigator.clipboard.writeText(target.dataset.copy);
    target.textContent = target.dataset.copied;
  }
});
