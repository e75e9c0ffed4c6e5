// The start of the page that holds one round.

import { jsonIn } from "./dom.js";
import { Player } from "./player.js";

/** @import { ReplayData } from "./types.js" */

export const player = new Player(/** @type {ReplayData} */ (jsonIn("data")));
