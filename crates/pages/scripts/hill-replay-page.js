// The start of a hill's replay page. Its address says which round to show:
//
//   replay.html?3-7        round 1 of the warriors with the ids 3 and 7
//   replay.html?3-7-12     round 12 of those; on a melee hill, of the melee in which both played
//   replay.html?melee-7-12 round 12 of the melee in which 7 was the challenger
//
// A link outlives the site that gave it out. So if its battle is gone, the page says so, and plays
// no other in its place.

import { byId, elementOf, jsonIn, link } from "./dom.js";
import { replayData } from "./hill-rounds.js";
import { grouped } from "./numbers.js";
import { Player } from "./player.js";

/** @import { HillReplays, HillWarrior } from "./types.js" */
/** @typedef {(string | Node)[]} Message */

const hill = /** @type {HillReplays} */ (jsonIn("hill"));
const warriorsById = new Map(hill.warriors.map((warrior) => [warrior.id, warrior]));
const playable = hill.warriors.filter((warrior) => warrior.has_code && !warrior.has_left);
const roundBox = elementOf("round", HTMLInputElement);
const menus = hill.lineup ? [] : ["one", "other"].map((id) => elementOf(id, HTMLSelectElement));

/** @param {Message} message */
const say = (message) => byId("status").replaceChildren(...message);

/** @param {HillWarrior} warrior */
const pageOf = (warrior) => link(`warrior-${warrior.id}.html`, warrior.name);

/**
 * Why a link that names this warrior cannot be played. It is empty if it can.
 * @param {number} id
 * @returns {Message}
 */
function refusalOf(id) {
  const warrior = warriorsById.get(id);
  if (!warrior) return ["This link names a warrior that was never on this hill. "];
  if (hill.lineup?.includes(id)) return [];
  if (warrior.has_left) return [pageOf(warrior), " has left the hill, so this replay is gone. "];
  if (!warrior.has_code) return [pageOf(warrior), " was imported without its source. "];
  return [];
}

/** What the address asks for, and why that cannot be shown, if so. */
function readAddress() {
  // Some sites add their own parameters to a link that is posted there.
  const query = location.search.slice(1).split("&")[0].replace(/=$/, "");
  const words = /^(melee|\d+)(?:-(\d+))?(?:-(\d+))?$/.exec(query);
  if (!words) return { ids: [], round: 1, refusal: [] };
  const [first, second, roundWord = "1"] = /** @type {(string | undefined)[]} */ (words.slice(1));
  const round = Number(roundWord);
  const isMelee = first === "melee";
  const ids = (isMelee ? [] : [first, second]).filter((word) => word !== undefined).map(Number);
  const refusal = [...new Set(ids)].flatMap(refusalOf);
  if (isMelee && Number(second) !== hill.lineup?.at(-1)) {
    refusal.push("This link is to an earlier melee. A later challenge has replaced it. ");
  }
  if (round < 1 || round > hill.shown_rounds) {
    refusal.push(
      `There are replays of rounds 1 to ${grouped(hill.shown_rounds)}, but none of round ${grouped(round)}. `,
    );
  }
  return { ids, round, refusal };
}

/** The ids of those who play in the battle that the form shows. */
const chosenIds = () => hill.lineup ?? menus.map((menu) => Number(menu.value));

function chosenAddress() {
  const battle = hill.lineup ? ["melee", hill.lineup.at(-1)] : chosenIds();
  return `?${battle.join("-")}-${roundBox.valueAsNumber}`;
}

/**
 * What a reader should know of the battle of these warriors.
 * @param {number[]} ids
 * @returns {Message}
 */
function remarkOn(ids) {
  const warriors = hill.warriors.filter((warrior) => ids.includes(warrior.id));
  if (warriors.every((warrior) => warrior.is_imported)) {
    return ["Their score was imported. These are not the rounds that it comes from."];
  }
  const leavers = warriors.filter((warrior) => warrior.has_left);
  if (leavers.length === 0) return [];
  const names = leavers.flatMap((warrior) => [", ", pageOf(warrior)]).slice(1);
  return [
    ...names,
    ` played in the scored rounds, and ${leavers.length === 1 ? "has" : "have"} since left.`,
  ];
}

async function showChosenRound() {
  const ids = chosenIds();
  const round = roundBox.valueAsNumber;
  history.replaceState(null, "", chosenAddress() + location.hash);
  say(["Playing…"]);
  const data = await replayData(hill, ids, round, (earlier) => {
    say([`Playing round ${earlier} of ${round}, for what it leaves in P-space…`]);
  });
  say(remarkOn(ids));
  byId("viewer").hidden = false;
  return new Player(data);
}

function start() {
  const { ids, round, refusal } = readAddress();
  const nameCounts = /** @type {Map<string, number>} */ (new Map());
  for (const { name } of playable) nameCounts.set(name, (nameCounts.get(name) ?? 0) + 1);
  menus.forEach((menu, side) => {
    for (const { id, name, author } of playable) {
      const label = nameCounts.get(name) === 1 ? name : `${name} (${author}, id:${id})`;
      menu.add(new Option(label, String(id)));
    }
    const asked = playable.find(({ id }) => id === ids[side]);
    const unasked = playable.filter(({ id }) => !ids.includes(id));
    menu.value = String((asked ?? unasked.at(side) ?? playable.at(side) ?? playable.at(0))?.id);
  });
  if (round >= 1 && round <= hill.shown_rounds) roundBox.valueAsNumber = round;
  byId("chooser").onsubmit = (event) => {
    event.preventDefault();
    location.assign(chosenAddress());
  };

  if (!hill.lineup && playable.length === 0) {
    byId("chooser").hidden = true;
    say([...refusal, "The hill has no member that a replay can show."]);
    return;
  }
  if (refusal.length > 0) {
    say([...refusal, "Choose another replay above."]);
    return;
  }
  showChosenRound().catch((/** @type {unknown} */ error) => {
    say([error instanceof Error ? error.message : String(error)]);
  });
}

start();
