// Files in, by a drop or the chooser, and files out.
import { asSeen, inTurn, view } from "./page.js";
import { post, request } from "./server.js";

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
    send([...event.dataTransfer.files]);
  });
  const chooser = document.getElementById("files");
  chooser.addEventListener("change", () => {
    send([...chooser.files]);
    chooser.value = "";
  });
  document.addEventListener("click", ({ target }) => {
    const keys = target.closest("button")?.dataset ?? {};
    if ("choose" in keys) chooser.click();
    if (keys.download) asSeen(() => download(keys.download));
  });
}

/** `use` says what they are to the project that is shown, if the server has had to ask. */
function send(files, use = "") {
  if (!files.length) return;
  inTurn(async () => {
    await Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer())).catch(() => {
      throw new Error("That cannot be opened. Drop the files themselves, and not their folder.");
    });
    const heading = JSON.stringify({ view, use, files: files.map(({ name, size }) => ({ name, size })) });
    const reply = await (await request("files", new Blob([heading, "\n", ...files]))).json();
    if (reply.ask) askWhatTheyAre(files);
    return reply;
  });
}

function askWhatTheyAre(files) {
  const dialog = document.getElementById("use");
  dialog.onsubmit = ({ submitter }) => send(files, submitter.value);
  dialog.showModal();
}

/** It ends with a look, since the page may be behind, and making a file may turn up a cheaper plan. */
async function download(name) {
  let refusal = "";
  try {
    const response = await request(`download/${name}`, JSON.stringify({ view }));
    const link = document.createElement("a");
    link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    URL.revokeObjectURL(link.href);
  } catch (error) {
    refusal = error.message;
  }
  return { ...(await post("do/look", { view })), refusal };
}
