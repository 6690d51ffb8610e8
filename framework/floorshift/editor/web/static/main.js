// The page reports gestures and shows what the server sends back. It works out no cost and draws no floor.
import { listenToControls } from "./controls.js";
import { listenToDrags } from "./dragging.js";
import { listenToFiles } from "./files.js";
import { listenToKeys } from "./keys.js";
import { act } from "./page.js";
import { listenToZoom } from "./zoom.js";

listenToControls();
listenToDrags();
listenToFiles();
listenToKeys();
listenToZoom();
act("look");
