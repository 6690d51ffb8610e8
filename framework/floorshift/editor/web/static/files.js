// Files in, by a drop or the chooser, and files out.
import { inTurn, refuse } from "./page.js";
import { request } from "./server.js";

export function listenToFiles() {
  const takesFiles = () => document.querySelector("#files, #put-away");
  document.addEventListener("dragover", (event) => {
    // Otherwise the browser would leave the page, to show the file.
    event.preventDefault();
    document.body.classList.toggle("receiving", Boolean(takesFiles()));
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("receiving"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("receiving");
    send([...event.dataTransfer.files]);
  });
  document.addEventListener("change", ({ target }) => {
    if (target.id !== "files") return;
    send([...target.files]);
    target.value = "";
  });
  document.addEventListener("click", ({ target }) => {
    const name = target.closest("button")?.dataset.download;
    if (name) download(name).catch((error) => refuse(error.message));
  });
}

async function send(files) {
  if (!files.length) return;
  try {
    await Promise.all(files.map((file) => file.slice(0, 1).arrayBuffer()));
  } catch {
    return refuse("That cannot be opened. Drop the files themselves, and not their folder.");
  }
  const heading = JSON.stringify(files.map(({ name, size }) => ({ name, size })));
  inTurn(async () => (await request("files", new Blob([heading, "\n", ...files]))).json());
}

async function download(name) {
  document.body.classList.add("downloading");
  try {
    const response = await request(`download/${name}`);
    const link = document.createElement("a");
    link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    link.href = URL.createObjectURL(await response.blob());
    link.click();
    URL.revokeObjectURL(link.href);
  } finally {
    document.body.classList.remove("downloading");
  }
}
