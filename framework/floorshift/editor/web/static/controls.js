// Buttons, lists and forms. The templates say what each does:
//   data-do       the action, with the other data attributes and any fields of the form as its keys
//   data-view     changes to the view
//   data-field    the key of the view that a list or a box sets
import { isSwapping, setSwapping } from "./choosing.js";
import { act, look } from "./page.js";

export function listenToControls() {
  document.addEventListener("click", ({ target }) => {
    const keys = target.closest("button")?.dataset ?? {};
    if (keys.confirm && !confirm(keys.confirm)) return;
    if (keys.do) act(keys.do, { ...keys });
    if (keys.view) look(JSON.parse(keys.view));
    if ("swap" in keys) setSwapping(!isSwapping());
    if ("help" in keys) document.getElementById("keys").showModal();
  });

  document.addEventListener("change", ({ target }) => {
    const { field } = target.dataset;
    if (field) look({ [field]: target.type === "checkbox" ? target.checked : Number(target.value) });
    if (target.form && "atOnce" in target.form.dataset) target.form.requestSubmit();
  });

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.dataset.do) return;
    event.preventDefault();
    act(form.dataset.do, { ...form.dataset, ...Object.fromEntries(new FormData(form)) });
    if (form.dataset.do === "keep") form.reset();
    setSwapping(false);
  });
}
