// Files in, by a drop or the chooser.
import { inTurn, view } from "./page.js";
import { post } from "./server.js";
import { layPicture } from "./sketch.js";

export function listenToFiles() {
  document.addEventListener("dragover", (event) => {
    // Otherwise the browser would leave the page, to show the file.
    event.preventDefault();
    document.body.classList.toggle("receiving", Boolean(document.querySelector("[data-choose]")));
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("receiving"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("receiving");
    take([...event.dataTransfer.files]);
  });
  document.addEventListener("paste", ({ clipboardData }) => take([...clipboardData.files].filter(isPicture).filter(() => view.tab === "draw")));
  const chooser = document.getElementById("files");
  chooser.addEventListener("change", () => {
    take([...chooser.files]);
    chooser.value = "";
  });
  document.addEventListener("click", ({ target }) => target.closest("[data-choose]") && chooser.click());
}

const isPicture = (file) => file.type.startsWith("image/") && !/\.d(xf|wg)$/i.test(file.name) || file.type === "application/pdf";

/** A picture is for drawing over, and on the opening page it begins a new hall. */
function take(files) {
  send(files.filter((file) => !isPicture(file)));
  const picture = files.find(isPicture);
  if (!picture) return;
  inTurn(() => post(view.project ? "look" : "new", { view: { ...view, tab: "draw" } }));
  inTurn(async () => {
    if (view.tab !== "draw") throw new Error("A picture is for drawing a hall over, and this project has its floor already.");
    await layPicture(await addressOf(picture)).catch(() => {
      throw new Error(`${picture.name} cannot be shown. Drop a PNG or a JPEG, or paste a screenshot of the plan.`);
    });
    return post("look", { view });
  });
}

/** `use` says what they are to the project that is shown, if the server has had to ask. */
function send(files, use = "") {
  if (!files.length) return;
  inTurn(async () => {
    const sent = await Promise.all(files.map(async (file) => ({ name: file.name, data: (await addressOf(file)).split(",")[1] })));
    const reply = await post("files", { view, use, files: sent });
    if (reply.ask) {
      const dialog = document.getElementById("use");
      dialog.onsubmit = ({ submitter }) => send(files, submitter.value);
      dialog.showModal();
    }
    return reply;
  });
}

/** A file's contents, as a data: address. */
function addressOf(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(new Error("That cannot be opened. Drop the files themselves, and not their folder."));
    reader.readAsDataURL(file);
  });
}
