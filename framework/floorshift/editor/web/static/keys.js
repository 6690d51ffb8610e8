// The keyboard. The template keys.html lists these for the planner.
import { isSwapping, nextDepartment, setSwapping } from "./choosing.js";
import { keysInHand } from "./dragging.js";
import { act, look, settled, view } from "./page.js";
import { callOff } from "./sketch.js";
import { zoom } from "./zoom.js";

const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] };
const LONG_STEP = 5;

/** The button is that of the page as earlier keys will have left it. */
const press = (selector) => () => settled().then(() => document.querySelector(selector)?.click());
const toPeriod = (step) => () => look(() => ({ period: view.period + step }));

const ANYWHERE = {
  g: press("#go:enabled, #stop:enabled"),
  "?": press("#help"),
  "[": toPeriod(-1),
  "]": toPeriod(1),
  pageup: toPeriod(-1),
  pagedown: toPeriod(1),
  "+": () => zoom(1),
  "=": () => zoom(1),
  "-": () => zoom(-1),
  0: () => zoom(0),
};

const IN_A_SKETCH = { escape: callOff, delete: press("#erase"), backspace: press("#erase") };

const ON_THE_FLOOR = {
  n: ({ shiftKey }) => look(() => ({ department: nextDepartment(view.department, shiftKey ? -1 : 1) })),
  r: () => act("turn"),
  p: () => act("pin"),
  b: () => act("put-back"),
  s: press("#swap"),
  o: () => look(() => ({ onward: !view.onward })),
  escape: () => look({ department: 0 }),
  ...Object.fromEntries(Object.entries(ARROWS).map(([key, way]) => [key, (event) => arrow(way, event)])),
};

export function listenToKeys() {
  document.addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    // A key that is held down must not run ahead of the server.
    if (!(event.repeat && document.body.ariaBusy === "true")) action(event);
  });
}

function actionFor(event) {
  const key = event.key.toLowerCase();
  if (document.querySelector("dialog[open], :popover-open") || !document.getElementById("undo")) return null;
  if (keysInHand()) return keysInHand()[key];
  if (isSwapping() && key === "escape") return () => setSwapping(false);
  if (isSwapping() && key === "enter" && event.target.form) return () => event.target.form.requestSubmit();
  const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
  const { target } = event;
  // A field has the keys to itself, but undo is the page's while nothing is typed there.
  if (target.matches("input:not([type=checkbox])") && !((isCommand || key === "escape") && target.value === target.defaultValue)) return null;
  if (isCommand) {
    return key === "z" || key === "y" ? () => act(key === "y" || event.shiftKey ? "redo" : "undo") : null;
  }
  const isForList = event.target.matches("select") && (event.target.form || key.length > 1);
  if (isForList || (event.altKey && key in ARROWS)) return null;
  if (view.tab === "read" && key.length > 1) return null; // These scroll the sheet.
  return ANYWHERE[key] ?? { floor: ON_THE_FLOOR, draw: IN_A_SKETCH }[view.tab]?.[key];
}

/** With no department chosen, left and right step through the periods, as in the report. */
function arrow([across, down], { shiftKey }) {
  const steps = shiftKey ? LONG_STEP : 1;
  if (view.department) act("nudge", { across: across * steps, down: down * steps });
  else if (across) toPeriod(across)();
}
