// Buttons, lists and forms. The templates say what each does:
//   data-do       the action, with the other data attributes and any fields of the form as its keys
//   data-repeats  a double click does it twice, and not once
//   data-view     changes to the view
//   data-then     changes to the view that go with the action
//   data-field    the key of the view that a list or a box sets
import { isSwapping, setSwapping } from "./choosing.js";
import { act, look } from "./page.js";
import { isFilling } from "./regions.js";

export function listenToControls() {
  // The second click of two may land on what the first brought up, such as the next question.
  const dropSecondClick = (event) => {
    const keys = event.target.closest("button")?.dataset;
    if (!keys || event.detail < 2 || "repeats" in keys || "zoom" in keys) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener("click", dropSecondClick, { capture: true });

  document.addEventListener("click", ({ target }) => {
    const keys = target.closest("button, [data-view]")?.dataset ?? {};
    if (keys.do) act(keys.do, { ...keys }, JSON.parse(keys.then ?? "{}"));
    if (keys.view) look(JSON.parse(keys.view));
    if ("swap" in keys) setSwapping(!isSwapping());
    if ("help" in keys) document.getElementById("keys").showModal();
  });

  document.addEventListener("change", ({ target }) => {
    if (isFilling) return;
    const { field } = target.dataset;
    if (field) look({ [field]: target.type === "checkbox" ? target.checked : Number(target.value) });
    // The keys then act on the floor, and not on the list.
    if (field === "department") document.getElementById("stage").focus();
    if (target.form && "atOnce" in target.form.dataset) submit(target.form);
  });

  document.addEventListener("submit", (event) => {
    if (!event.target.dataset.do) return;
    event.preventDefault();
    if (!("atOnce" in event.target.dataset)) submit(event.target);
  });
}

/** What was typed stays in its field until the server has taken it. */
async function submit(form) {
  const sent = [...form.querySelectorAll("input[id]")].map(({ id, value }) => ({ id, value }));
  const done = act(form.dataset.do, { ...form.dataset, ...Object.fromEntries(new FormData(form)) });
  setSwapping(false);
  if (!(await done)) return;
  for (const { id, value } of sent) {
    const input = document.getElementById(id);
    if (input?.value === value && value !== input.defaultValue) input.value = input.defaultValue;
  }
  if (form.id === "new-flow") document.getElementById("flow-From")?.focus();
}
