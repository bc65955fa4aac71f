// Sends each change in turn, and then shows the screen as the server now has it.

import { markStale, morph, unsaved } from "./morph.js";

const SETTLING = 250; // milliseconds, so that arrow keys can pass over a menu's choices
const WATCHING = 1000;
const GONE = "sedar is not answering. If it was stopped, start it again and open the new address. All that was saved is kept.";
const page = () => document.getElementById("page");
const offline = document.getElementById("offline");
let queue = Promise.resolve();
let waiting = 0; // changes that are yet to be answered
let latest = 0; // A screen that was asked for before the last change is out of date.
let needsRefresh = false;
const settling = new Map();

async function request(address, options) {
  const response = await fetch(address, options).catch(() => null);
  offline.hidden = Boolean(response) && response.status !== 403;
  if (offline.hidden) return response;
  offline.textContent = response ? await response.text() : GONE;
  return null;
}

async function refresh(whole = false) {
  const mine = ++latest;
  document.body.classList.add("working");
  const response = await request(location.href, { headers: whole ? { "X-Whole": "yes" } : {} });
  const text = await response?.text();
  if (mine !== latest) return;
  if (!response) return document.body.classList.remove("working");
  if (response.redirected) return location.replace(response.url);
  const fresh = new DOMParser().parseFromString(text, "text/html");
  const focused = document.activeElement.id;
  const problems = [...document.querySelectorAll("[data-said]")].map((own) => [own.parentNode, own]);
  for (const [, problem] of problems) problem.remove();
  document.title = fresh.title;
  morph(page(), fresh.getElementById("page"));
  for (const [place, problem] of problems) place.append(problem);
  if (focused && document.activeElement === document.body) document.getElementById(focused)?.focus();
  carryOn();
}

function carryOn() {
  if (page().hasAttribute("data-pending")) return refresh(true);
  document.body.classList.remove("working");
  const seen = latest;
  if (page().hasAttribute("data-watch")) setTimeout(() => seen === latest && refresh(), WATCHING);
}

function say(place, message) {
  const problem = Object.assign(document.createElement("p"), { className: "problem", textContent: message });
  problem.setAttribute("role", "alert");
  problem.dataset.said = "";
  // A field has three rows, and a fourth part would be laid over its hint.
  (place.querySelector(":scope > [id$='-about']") ?? place).append(problem);
}

function send(address, body, place, controls = []) {
  place.querySelector("[data-said]")?.remove();
  const bytes = [...body.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
  if (bytes > Number(document.body.dataset.mostBytes)) return say(place, document.body.dataset.tooLarge);
  const sent = controls.map((control) => control.value);
  waiting++;
  latest++;
  document.body.classList.add("working");
  place.setAttribute("aria-busy", "true");
  queue = queue.then(async () => {
    body.set("version", page().dataset.version);
    const response = await request(address + location.search, { method: "POST", body });
    if (response?.ok) {
      const { go, version } = await response.json();
      if (go && new URL(go, location).pathname !== location.pathname) return location.assign(go);
      if (go) history.replaceState(null, "", go);
      if (version) page().dataset.version = version;
      controls.forEach((control, position) => control.value === sent[position] && unsaved.delete(control));
      if (place.matches("form:not([data-at-once])")) place.reset();
      needsRefresh = true;
    } else {
      say(place, response ? await response.text() : "This was not saved.");
    }
    place.removeAttribute("aria-busy");
    if (--waiting) return;
    // What was refused stays as it was typed, beside its message. A meeting's numbers stay dimmed.
    needsRefresh ? refresh(Boolean(document.getElementById("answers"))) : carryOn();
    needsRefresh = false;
  });
}

function save(control) {
  settling.delete(control);
  const field = control.closest("[data-save] [data-key]");
  if (!field) {
    const body = new FormData(control.form);
    if (control.type === "file") control.value = "";
    return send(control.form.action, body, control.form, [control]);
  }
  const controls = [...field.querySelectorAll("[name]:not([type=checkbox]), [name][type=checkbox]:checked")];
  const filled = controls.filter((own) => own.value.trim());
  const answers = document.getElementById("answers");
  if (answers) markStale(answers);
  field.querySelector("[data-said]")?.remove();
  if (filled.length && filled.length < controls.length) return say(field, "Give both, or neither.");
  const body = new FormData();
  body.set("key", field.dataset.key);
  for (const own of controls) body.append("value", own.value);
  send(field.closest("[data-save]").dataset.save, body, field, [...field.querySelectorAll("input, select, textarea")]);
}

document.addEventListener("input", ({ target }) => {
  unsaved.add(target);
  if (target.type !== "range") return;
  target.nextElementSibling.value = target.value;
  unsaved.add(target.nextElementSibling);
});

// Typing that comes back to what was there fires no change.
document.addEventListener("focusout", ({ target }) => {
  if (target.value === target.defaultValue) unsaved.delete(target);
});

document.addEventListener("change", ({ target }) => {
  if (!target.closest("[data-save] [data-key], [data-at-once]")) return;
  if (!target.matches("select, [type=range]")) return save(target);
  clearTimeout(settling.get(target));
  settling.set(target, setTimeout(() => save(target), SETTLING));
});

function flush() {
  for (const [control, timer] of settling) {
    clearTimeout(timer);
    save(control);
  }
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  flush();
  if (!form.hasAttribute("aria-busy")) send(form.getAttribute("action"), new FormData(form, event.submitter), form);
});

document.addEventListener("click", async (event) => {
  const copy = event.target.closest("[data-copy]");
  if (copy) {
    await navigator.clipboard.writeText(copy.previousElementSibling.textContent);
    copy.textContent = "Copied";
  }
  const link = event.target.closest("a[href]:not([download], [target])");
  if (!link) return;
  const target = link.pathname === location.pathname && link.hash && document.getElementById(link.hash.slice(1));
  if (target) {
    event.preventDefault();
    return target.focus();
  }
  flush();
  if (!waiting) return;
  event.preventDefault(); // The next screen must show the last change.
  queue.then(() => document.querySelector("[data-said]") || location.assign(link.href));
});

const drop = () => document.getElementById("drop");
document.addEventListener("dragover", (event) => {
  if (!drop()) return;
  event.preventDefault();
  drop().classList.add("over");
});
document.addEventListener("dragleave", () => drop()?.classList.remove("over"));
document.addEventListener("drop", (event) => {
  if (!drop() || !event.dataTransfer.files.length) return;
  event.preventDefault();
  drop().classList.remove("over");
  const body = new FormData();
  for (const file of event.dataTransfer.files) body.append("files", file);
  send(drop().action, body, drop());
});

addEventListener("beforeunload", flush);
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
addEventListener("load", () => fetch(`${document.body.dataset.root}ready`));
carryOn();
