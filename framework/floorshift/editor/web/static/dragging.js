// Drag a department. It follows the pointer at once, and the server prices where it would land.
import { isSwapping, markChosen, setSwapping } from "./choosing.js";
import { act, look, surprises, view } from "./page.js";
import { showSome, spoil } from "./regions.js";
import { post } from "./server.js";

const LEAST_PIXELS = 4;
const stage = document.getElementById("stage");
let drag = null;

export function listenToDrags() {
  stage.addEventListener("pointerdown", takeHold);
  stage.addEventListener("pointermove", (event) => drag?.follow(event));
  stage.addEventListener("pointerup", (event) => drag?.drop(event));
  stage.addEventListener("pointercancel", callOff);
}

/** While a department is in hand, the keys are for that alone. Otherwise there are none. */
export function keysInHand() {
  return drag && { escape: callOff, r: () => drag.turn() };
}

function callOff() {
  drag = null;
  look();
}

function takeHold(event) {
  if (event.button !== 0 || !event.isPrimary || !event.target.closest("figure[data-pixels]")) return;
  const element = event.target.closest("[data-department]");
  const department = Number(element?.dataset.department ?? 0);
  if (department && isSwapping()) {
    setSwapping(false);
    act("swap", { other: department });
  } else if (element?.closest("[data-editable]")) {
    drag = new Drag(element, department, event);
  } else {
    look({ department });
  }
}

class Drag {
  constructor(element, department, event) {
    Object.assign(this, { element, department, keys: null, turns: 0, pricing: false, seen: surprises });
    this.pressed = { x: event.clientX, y: event.clientY };
    this.start = this.inDrawing(event);
    this.pixels = Number(element.closest("figure").dataset.pixels);
    stage.setPointerCapture(event.pointerId);
    markChosen(department);
  }

  inDrawing({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(stage.querySelector("svg").getScreenCTM().inverse());
  }

  follow(event) {
    if (!this.keys) {
      if (Math.hypot(event.clientX - this.pressed.x, event.clientY - this.pressed.y) < LEAST_PIXELS) return;
      this.lift();
    }
    if (!this.element.isConnected) this.lift(); // The floor has been drawn again meanwhile.
    const now = this.inDrawing(event);
    const [x, y] = [now.x - this.start.x, now.y - this.start.y];
    this.element.style.translate = `${x}px ${y}px`;
    this.keys = { across: x / this.pixels, down: y / this.pixels, freely: event.altKey, turns: this.turns };
    this.price();
  }

  turn() {
    if (!this.element.closest("[data-turns]")) return;
    if (!this.keys) this.lift();
    this.turns += 1;
    this.element.style.rotate = `${90 * this.turns}deg`;
    this.keys = { across: 0, down: 0, ...this.keys, turns: this.turns };
    this.price();
  }

  lift() {
    spoil(stage);
    this.element = stage.querySelector(`[data-department="${this.department}"]`);
    this.element.classList.add("lifted");
    this.element.parentNode.append(this.element);
  }

  /** One request at a time, always for the latest place, so that a slow machine falls no further behind. */
  async price() {
    if (this.pricing) return;
    this.pricing = true;
    for (let asked; drag === this && asked !== this.keys; ) {
      asked = this.keys;
      const order = { ...asked, view: { ...view, department: this.department } };
      // A failure is told once, at the drop.
      const reply = await post("try", order).catch(() => null);
      if (reply && !reply.refusal && drag === this) showSome(reply.regions);
    }
    this.pricing = false;
  }

  drop(event) {
    drag = null;
    const { department } = this;
    if (this.keys) act("drag", { ...this.keys, freely: event.altKey }, { department }, this.seen);
    else look({ department });
  }
}
