// The page reports gestures and shows what the server sends back. It works out no cost.
import { listenToCells } from "./cells.js";
import { listenToControls } from "./controls.js";
import { listenToDrags } from "./dragging.js";
import { listenToFiles } from "./files.js";
import { listenToKeys } from "./keys.js";
import { look } from "./page.js";
import { listenToSketch } from "./sketch.js";
import { listenToZoom } from "./zoom.js";

listenToCells();
listenToControls();
listenToDrags();
listenToFiles();
listenToKeys();
listenToSketch();
listenToZoom();
// Another tab may have changed the project meanwhile.
document.addEventListener("visibilitychange", () => document.hidden || look());
look();
