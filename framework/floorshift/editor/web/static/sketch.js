// Draw, move and resize the things of a sketch. Each has two corners, [x, y, x, y], in the floor's units.
// The page may be filled afresh during a stroke, so a stroke holds on to none of its elements.
import { act, look, settled, view } from "./page.js";

const LEAST_PIXELS = 4;
const SNAP_PIXELS = 7;
const PICTURE_PIXELS = 3000;
const USUAL_WIDTH = 60;
const stage = document.getElementById("stage");
const find = (selector) => stage.querySelector(`.sketch${selector}`);
const cornersOf = (element) => JSON.parse(element.dataset.corners);
const tidy = (number) => Number(number.toPrecision(10));
let stroke = null;
let measured = null;

export function listenToSketch() {
  stage.addEventListener("pointerdown", press);
  stage.addEventListener("pointermove", (event) => stroke && follow(event));
  stage.addEventListener("pointerup", (event) => stroke && letGo(event));
  stage.addEventListener("pointercancel", callOff);
  document.addEventListener("shown", showBand);
  document.addEventListener("submit", (event) => event.target.id === "scaling" && rescale(event));
}

export function callOff() {
  look(stroke ? {} : { tool: "", row: -1 });
  stroke = null;
}

/** Lay a picture under the storey, in place of any other. It is made small enough to show quickly. */
export async function layPicture(address) {
  const image = Object.assign(new Image(), { src: address });
  await image.decode();
  const shrink = Math.min(1, PICTURE_PIXELS / Math.max(image.width, image.height));
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width * shrink, height: image.height * shrink });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  const { storey, floor = USUAL_WIDTH } = find("").dataset;
  const row = find(" .Picture")?.dataset.row;
  const cells = cellsOf("Picture", [0, 0, Number(floor), (floor * image.height) / image.width]);
  const picture = canvas.toDataURL("image/jpeg", 0.9).split(",")[1];
  act("write", { kind: "Picture", row, Storey: storey, picture, ...cells }, { tool: "Scale", row: Number(row ?? -1) });
}

function rescale(event) {
  event.preventDefault();
  const field = document.getElementById("distance");
  field.setCustomValidity(measured ? "" : "First click two points of the picture.");
  if (!field.reportValidity()) return field.setCustomValidity("");
  const [x, y, toX, toY] = measured;
  const picture = find(" .Picture");
  const factor = field.value / Math.hypot(toX - x, toY - y);
  // The first point stays where it is.
  const corners = cornersOf(picture).map((at, index) => measured[index % 2] + factor * (at - measured[index % 2]));
  act("write", { row: picture.dataset.row, ...cellsOf("Picture", corners) }, { tool: "", row: -1 });
}

function press(event) {
  if (event.button !== 0 || !event.target.closest(".sketch") || stroke) return;
  const { tool } = find("").dataset;
  const handle = event.target.dataset.handle;
  const held = handle ? find(" .chosen") : event.target.closest("[data-row]");
  const at = pointOf(event);
  stroke = { at, pressed: event, row: held?.dataset.row, tool };
  if (tool) {
    const start = at.map((value, axis) => snapped([value], axis, tool, event) + value);
    Object.assign(stroke, { kind: tool, from: [...start, ...start], at: start, moving: tool === "Gate" ? [0, 1, 2, 3] : [2, 3] });
  } else if (handle || (held && held.dataset.kind !== "Floor")) {
    Object.assign(stroke, { kind: held.dataset.kind, from: cornersOf(held), moving: JSON.parse(handle ?? "[0, 1, 2, 3]") });
  }
  stage.setPointerCapture(event.pointerId);
}

function follow(event) {
  const { at, from, kind, moving, pressed } = stroke;
  if (!from || (!stroke.corners && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < LEAST_PIXELS)) return;
  const corners = [...from];
  pointOf(event).forEach((value, axis) => {
    const own = moving.filter((index) => index % 2 === axis);
    const shift = value - at[axis] + snapped(own.map((index) => from[index] + value - at[axis]), axis, kind, event);
    for (const index of own) corners[index] = tidy(from[index] + shift);
  });
  const sides = [0, 1].map((axis) => Math.abs(corners[axis + 2] - corners[axis]));
  const across = sides[0] < sides[1] ? 0 : 1;
  // An aisle runs along x or y, and a wall that is drawn as a line gets a thickness.
  if (kind === "Aisle" && moving.length === 2) corners[moving[across]] = corners[(moving[across] + 2) % 4];
  if (kind === "Wall" && !sides[across]) corners[across + 2] += step();
  stroke.corners = corners;
  showBand();
}

async function letGo(event) {
  const { corners, from, kind, row, tool, pressed } = stroke;
  if (tool === "Scale" && !corners) return; // The second point is still to come.
  stroke = null;
  if (tool === "Scale") {
    measured = corners;
    document.getElementById("distance").focus();
  } else if (!corners && tool !== "Gate") {
    // A click chooses what it is on. On the bare floor it keeps the tool.
    const isOnThing = row && !pressed.target.closest(".Floor");
    look({ row: Number(row ?? -1), tool: isOnThing ? "" : view.tool });
  } else if (!tool) {
    act("write", { row, ...cellsOf(kind, corners) }, { row: Number(row) });
  } else if (await act("write", { kind, Storey: find("").dataset.storey, ...cellsOf(kind, corners ?? from) })) {
    await settled();
    if (["Machine", "Gate", "Zone"].includes(kind) && !stroke) document.querySelector("#row [name=Name]").select();
  }
}

function cellsOf(kind, [x, y, toX, toY]) {
  if (kind === "Aisle") return { "From X": x, "From Y": y, "To X": toX, "To Y": toY };
  return { X: Math.min(x, toX), Y: Math.min(y, toY), Width: tidy(Math.abs(toX - x)), Length: tidy(Math.abs(toY - y)) };
}

/** The shift that puts one of some edges in line with another thing's, or else the first on a round number. */
function snapped(edges, axis, kind, { altKey }) {
  if (altKey || kind === "Scale" || kind === "Picture") return 0;
  let best = Math.round(edges[0] / step()) * step() - edges[0];
  let nearest = Infinity;
  for (const other of stage.querySelectorAll("[data-corners]:not(.Picture)")) {
    if (!stroke.tool && other.dataset.row === stroke.row) continue;
    const [one, another] = cornersOf(other).filter((_, index) => index % 2 === axis);
    // Aisles meet only at their centre lines, and all else stands at their sides.
    const half = other.dataset.kind === "Aisle" && one === another ? other.firstElementChild.getAttribute("stroke-width") / 2 : 0;
    const reach = Math.max(SNAP_PIXELS * pixel(), kind === "Aisle" ? 1.2 * half : 0);
    const lines = ["Aisle", "Gate"].includes(kind) ? [one, another] : [one - half, another + half];
    for (const shift of lines.flatMap((line) => edges.map((edge) => line - edge))) {
      if (Math.abs(shift) < Math.min(reach, nearest)) [best, nearest] = [shift, Math.abs(shift)];
    }
  }
  return best;
}

/** A round length of a few pixels. */
function step() {
  const least = (SNAP_PIXELS / 2) * pixel();
  return [1, 2.5, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(least))).find((one) => one >= least);
}

function pixel() {
  return 1 / find(" svg").getScreenCTM().a;
}

function pointOf({ clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(find(" svg").getScreenCTM().inverse());
  return [x, y];
}

/** The stroke with its size, or else the handles of what is chosen. */
function showBand() {
  const band = document.getElementById("band");
  if (find("")?.dataset.tool !== "Scale") measured = null;
  if (!band) return;
  const chosen = find("[data-tool=''] .chosen:not(.Gate, .Picture)");
  const corners = stroke?.corners ?? measured ?? (chosen && cornersOf(chosen));
  const kind = stroke?.kind ?? (measured ? "Scale" : chosen?.dataset.kind);
  const isLine = kind === "Aisle" || kind === "Scale";
  if (!corners) return band.replaceChildren();
  const [x, y, toX, toY] = corners;
  const { X, Y, Width, Length } = cellsOf("", corners);
  const size = kind === "Scale" ? "" : isLine ? +(Width + Length).toFixed(2) : `${+Width.toFixed(2)} × ${+Length.toFixed(2)}`;
  const shape = isLine ? `<line x1="${x}" y1="${y}" x2="${toX}" y2="${toY}"/>` : `<rect x="${X}" y="${Y}" width="${Width}" height="${Length}"/>`;
  const label = `<g transform="translate(${X + Width / 2} ${Y - 12 * pixel()}) scale(${pixel()})"><text>${size}</text></g>`;
  const handles = (isLine ? [[0, 1], [2, 3]] : [[0, 1], [2, 1], [0, 3], [2, 3]]).map(
    ([i, j]) => `<circle data-handle="[${i}, ${j}]" cx="${corners[i]}" cy="${corners[j]}" r="${5 * pixel()}"/>`,
  );
  band.innerHTML = (stroke?.corners || measured ? shape + label : "") + handles.join("");
}
