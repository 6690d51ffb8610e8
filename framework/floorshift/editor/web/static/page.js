// What this window is looking at, and the queue that keeps its actions in the order that they were made.
import { markChosen } from "./choosing.js";
import { showAll } from "./regions.js";
import { post } from "./server.js";

const LOOK_AGAIN_MS = 300;
const REFUSAL_MS = 8000;

/** It is kept in the address, so that a reload comes back to the same place. */
export const view = remembered();

let queue = Promise.resolve();
let waiting = 0;
let lookAgain, hideRefusal;

/** Ask the server to do something, after any changes to the view. A function gives them when its turn comes. */
export function act(action, keys = {}, changes = {}) {
  return inTurn(() => {
    Object.assign(view, typeof changes === "function" ? changes() : changes);
    return post(`do/${action}`, { ...keys, view });
  });
}

export function look(changes) {
  return act("look", {}, changes);
}

/** Run a task that gives a whole page, once all earlier ones are done, and show that. */
export function inTurn(task) {
  setWaiting(1);
  queue = queue.then(task).then(show).catch((error) => refuse(error.message)).finally(() => setWaiting(-1));
  return queue;
}

export function refuse(words) {
  const line = document.getElementById("refusal");
  line.textContent = words;
  line.hidden = !words;
  clearTimeout(hideRefusal);
  hideRefusal = setTimeout(() => (line.hidden = true), REFUSAL_MS);
}

function show(reply) {
  Object.assign(view, reply.view);
  history.replaceState(null, "", `#${new URLSearchParams(view)}`);
  showAll(reply.regions);
  markChosen(view.department);
  document.title = `${document.querySelector(".plant").textContent} · Floorshift`.replace("Floorshift · ", "");
  if (reply.refusal || !reply.busy) refuse(reply.refusal);
  clearTimeout(lookAgain);
  if (reply.busy) lookAgain = setTimeout(look, LOOK_AGAIN_MS);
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
