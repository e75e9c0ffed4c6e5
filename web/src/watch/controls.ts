// The buttons, the slider and the keys that move through a round.

import type { Motion } from "../../tercet/src/boundary.js";
import { box, button, grouped, input, select, setText } from "../dom.js";
import { notify } from "../notice.js";
import type { Player } from "./player.js";

/** In instructions a second. */
const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000];
/** Until the visitor chooses a speed, a round takes at most about this long. */
const USUAL_SECONDS = 40;
/** The button that each key stands for. */
const KEYS: Record<string, string> = { " ": "play", ",": "step-back", ".": "step" };

/** A number that is refused is told, and the field goes back to the true one. */
function isAccepted(field: HTMLInputElement, what: string, present = 0): boolean {
  if (field.checkValidity()) return true;
  notify(`The ${what} must be from ${field.min} to ${grouped(Number(field.max))}.`);
  field.valueAsNumber = present;
  return false;
}

export class Controls {
  readonly #player: Player;
  #isSpeedChosen = false;

  constructor(player: Player, openRound: (round: number) => void) {
    this.#player = player;
    const go = (motion: Motion): void => {
      player.play(0);
      player.move(motion);
    };
    const actions: Record<string, () => void> = {
      "to-start": () => go({ seek: 0 }),
      rewind: () => player.play(player.direction < 0 ? 0 : -1),
      "step-back": () => go({ step: -1 }),
      play: () => this.#playOrPause(),
      step: () => go({ step: 1 }),
      "to-end": () => go({ seek: player.overview?.steps ?? 0 }),
    };
    for (const [id, action] of Object.entries(actions)) button(id).onclick = action;

    const scrubber = input("scrubber");
    scrubber.oninput = (): void => go({ seek: scrubber.valueAsNumber });
    const cycle = input("cycle");
    cycle.onfocus = (): void => player.play(0);
    cycle.onchange = (): void => {
      if (isAccepted(cycle, "cycle", player.frame?.cycle)) go({ cycle: cycle.valueAsNumber });
    };
    const round = input("round");
    round.onchange = (): void => {
      if (isAccepted(round, "round", player.overview?.round)) openRound(round.valueAsNumber);
    };
    const speed = select("speed");
    for (const each of SPEEDS) speed.add(new Option(`${grouped(each)}/s`, String(each)));
    speed.onchange = (): void => {
      this.#isSpeedChosen = true;
      player.speed = Number(speed.value);
    };

    addEventListener("keydown", (event) => {
      const action = actions[KEYS[event.key] ?? ""];
      if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
      const typists = "input:not([type=range]), select, dialog, .cm-editor";
      const takers = event.key === " " ? `${typists}, button, summary` : typists;
      if (event.target instanceof Element && event.target.closest(takers)) return;
      event.preventDefault();
      action();
    });
  }

  #playOrPause(): void {
    const player = this.#player;
    if (player.direction === 0 && player.frame?.is_over) player.move({ seek: 0 });
    player.play(player.direction === 0 ? 1 : 0);
  }

  /** A round of so many steps has been loaded, out of so many rounds. */
  begin(round: number, rounds: number, steps: number): void {
    input("scrubber").max = String(steps);
    input("round").max = String(rounds);
    input("round").valueAsNumber = round;
    setText(box("round-count"), `of ${rounds}`);
    if (this.#isSpeedChosen) return;
    const speed = SPEEDS.find((each) => steps / each <= USUAL_SECONDS) ?? Math.max(...SPEEDS);
    this.#player.speed = speed;
    select("speed").value = String(speed);
  }

  show(): void {
    const { direction, frame } = this.#player;
    button("play").ariaLabel = direction === 0 ? "Play" : "Pause";
    button("rewind").ariaPressed = String(direction < 0);
    if (!frame) return;
    input("scrubber").valueAsNumber = frame.steps;
    const cycle = input("cycle");
    if (document.activeElement !== cycle) cycle.valueAsNumber = frame.cycle;
  }
}
