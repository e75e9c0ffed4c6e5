// The table of warriors: their processes in this round, and their results in all the rounds.

import type { BattleResult, Frame } from "../../tercet/src/boundary.js";
import { box, counted, grouped, make, setText, swatch } from "../dom.js";

interface Row {
  processes: HTMLElement;
  wins: HTMLElement;
  score: HTMLElement;
}

export class Roster {
  #rows: Row[] = [];

  begin(names: string[]): void {
    const body = box("roster");
    body.replaceChildren();
    this.#rows = [];
    for (const [place, name] of names.entries()) {
      const row = { processes: make("td"), wins: make("td"), score: make("td") };
      const title = make("th", "", swatch(place), name);
      title.scope = "row";
      body.append(make("tr", "", title, row.processes, row.wins, row.score));
      this.#rows.push(row);
    }
  }

  show(frame: Frame): void {
    for (const [place, { processes }] of frame.warriors.entries()) {
      const row = this.#rows[place];
      if (row) setText(row.processes, processes === 0 ? "dead" : grouped(processes));
    }
  }

  showProgress(played: number, rounds: number): void {
    setText(box("totals"), `Playing round ${grouped(played + 1)} of ${grouped(rounds)}…`);
  }

  showResult({ wins, scores, ties, rounds }: BattleResult): void {
    for (const [place, row] of this.#rows.entries()) {
      setText(row.wins, grouped(wins[place] ?? 0));
      setText(row.score, grouped(scores[place] ?? 0));
    }
    const tied = wins.length > 1 ? `, with ${counted(ties, "tie")}` : "";
    setText(box("totals"), `Wins and points are of ${counted(rounds, "round")}${tied}.`);
  }
}
