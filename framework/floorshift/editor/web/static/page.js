// What this tab is looking at, and the queue that keeps its actions in the order that they were made.
import { bringIntoView, markChosen } from "./choosing.js";
import { showAll } from "./regions.js";
import { post } from "./server.js";

const LOOK_AGAIN_MS = 300;
const REFUSAL_MS = 8000;
const STALE = "Nothing was done, since the project had changed. The page now shows it as it is.";

/** It is kept in the address, so that a reload comes back to the same place. */
export const view = remembered();

/** How often the page was found to be behind. An action that was begun before that was meant for another page. */
export let surprises = 0;

let queue = Promise.resolve();
let waiting = 0;
let lookAgain, hideRefusal;

/** Ask the server to do something to what the planner saw. Resolves to whether it was done. */
export function act(action, keys = {}, changes = {}, seen = surprises) {
  return inTurn(async () => {
    if (seen !== surprises && action !== "stop") return { ...(await post("look", { view })), refusal: STALE };
    return post(action, { ...keys, view: Object.assign(view, changes) });
  });
}

/** Change the view. A function gives the changes when their turn comes. */
export function look(changes = {}) {
  return inTurn(() => {
    Object.assign(view, typeof changes === "function" ? changes() : changes);
    return post("look", { view });
  });
}

/** Run a task that gives a whole page, once all earlier ones are done, and show that. */
export function inTurn(task) {
  setWaiting(1);
  queue = queue.then(task).then(show).catch((error) => refuse(error.message)).finally(() => setWaiting(-1));
  return queue;
}

export function settled() {
  return queue;
}

function refuse(words) {
  const line = document.getElementById("refusal");
  line.textContent = words;
  line.hidden = !words;
  clearTimeout(hideRefusal);
  hideRefusal = setTimeout(() => (line.hidden = true), REFUSAL_MS);
}

function show(reply) {
  if (reply.stale) surprises += 1;
  Object.assign(view, reply.view);
  history.replaceState(null, "", `#${new URLSearchParams(view)}`);
  showAll(reply.regions);
  markChosen(view.department);
  bringIntoView();
  document.dispatchEvent(new Event("shown"));
  if (reply.file) save(...reply.file);
  document.title = `${document.querySelector(".plant").textContent} · Floorshift`.replace("Floorshift · ", "");
  if (reply.refusal || (reply.refusal === "" && !reply.busy)) refuse(reply.refusal);
  clearTimeout(lookAgain);
  if (reply.busy) lookAgain = setTimeout(look, LOOK_AGAIN_MS);
  else if (document.querySelector("[data-untraced]")) lookAgain = setTimeout(showWays, LOOK_AGAIN_MS);
  return !reply.refusal;
}

/** A large floor is shown at once, and its ways when the planner pauses. */
async function showWays() {
  const isIdle = () => !waiting && !document.querySelector(".lifted");
  const reply = isIdle() && (await post("ways", { view }).catch(() => null));
  if (reply?.traced && isIdle()) inTurn(async () => ({ ...(await post("look", { view })), refusal: null }));
}

function save(name, base64) {
  const contents = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(contents) });
  link.click();
  URL.revokeObjectURL(link.href);
}

function setWaiting(more) {
  waiting += more;
  document.body.ariaBusy = waiting > 0;
}

function remembered() {
  const typed = (text) => (/^(-?\d+|true|false)$/.test(text) ? JSON.parse(text) : text);
  const pairs = [...new URLSearchParams(location.hash.slice(1))];
  return Object.fromEntries(pairs.map(([key, text]) => [key, typed(text)]));
}
