// What has been typed but not yet accepted by the server, kept on the device across reloads.

const notice = document.getElementById("leftovers");
const owner = `relphi/${notice?.dataset.panelist}/`;

// Storage can be full or forbidden. The page then still holds the text, and warns on leaving.
function withStorage(use) {
  try {
    return notice ? use(window.localStorage) : undefined;
  } catch {
    return undefined;
  }
}

export const keepDraft = (name, draft) => withStorage((kept) => kept.setItem(owner + name, JSON.stringify(draft)));
export const readDraft = (name) => withStorage((kept) => JSON.parse(kept.getItem(owner + name)));
export const dropDraft = (name) => withStorage((kept) => kept.removeItem(owner + name));

export function showLeftovers(openRound) {
  const names = (withStorage(Object.keys) ?? [])
    .filter((name) => name.startsWith(owner) && !name.startsWith(`${owner}${openRound}/`))
    .map((name) => name.slice(owner.length));
  if (!names.length) return;
  const typed = ({ fields }) => Object.keys(fields).filter((name) => !/\.(seen|unknown)$/.test(name) && fields[name]);
  notice.querySelector("pre").textContent = names
    .map(readDraft)
    .map((draft) => [draft.question, ...typed(draft).map((name) => draft.fields[name])].join("\n"))
    .join("\n\n");
  notice.hidden = false;
  notice.querySelector("button").addEventListener("click", () => {
    names.forEach(dropDraft);
    notice.hidden = true;
  });
}
