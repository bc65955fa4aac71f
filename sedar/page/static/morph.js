// Brings the screen up to date in place, so that focus, scrolling, open folds and typing are left alone.

// Controls with a change that has not been saved yet.
export const unsaved = new WeakSet();

export function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (fresh.hasAttribute("data-later") && !old.hasAttribute("data-later")) {
    markStale(old); // Its last contents stay, dimmed, until the whole screen comes.
    return;
  }
  const value = fresh.value;
  const chosen = old.value;
  copyAttributes(old, fresh);
  morphChildren(old, fresh);
  if (old.matches("[data-save] [data-key] [type=checkbox]") && !unsaved.has(old)) old.checked = fresh.checked;
  if (!old.matches("input:not([type=file], [type=checkbox], [type=radio], [type=hidden]), select, textarea")) return;
  const showsWhatIsSaved = old.closest("[data-save] [data-key], [data-at-once]") && !unsaved.has(old);
  const wanted = showsWhatIsSaved ? value : chosen;
  if (old.value !== wanted && (showsWhatIsSaved || wanted)) old.value = wanted;
}

export function markStale(element) {
  element.inert = true;
  element.classList.add("stale");
}

function copyAttributes(old, fresh) {
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
}

function morphChildren(old, fresh) {
  const idOf = (node) => node.getAttribute?.("id") ?? "";
  const isSame = (one, other) => one.nodeName === other.nodeName && idOf(one) === idOf(other);
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    let match = next;
    while (match && !isSame(match, child) && idOf(child)) match = match.nextSibling;
    if (!match || !isSame(match, child)) {
      old.insertBefore(child, next);
      continue;
    }
    while (next !== match) next = removed(next);
    morph(match, child);
    next = match.nextSibling;
  }
  while (next) next = removed(next);
}

function removed(node) {
  const following = node.nextSibling;
  node.remove();
  return following;
}
