// Whether the text in the editor is better than the version that was scored before it.

import type { Comparison, OpponentChange } from "../../tercet/src/boundary.js";
import { box, counted, make } from "../dom.js";
import type { Source } from "../keep/project.js";
import { titlesOf } from "./table.js";

const MOST_CHANGES_SHOWN = 8;

/** The last two different texts of each warrior that were scored. */
export class ScoredVersions {
  readonly #texts = new WeakMap<Source, string[]>();

  note(source: Source, text: string): void {
    const before = this.#texts.get(source)?.find((each) => each !== text);
    this.#texts.set(source, before === undefined ? [text] : [text, before]);
  }

  /** The latest scored text that is not the present one. */
  before(source: Source): Source | null {
    const text = this.#texts.get(source)?.find((each) => each !== source.text);
    return text === undefined ? null : { file: source.file, text };
  }
}

const signed = new Intl.NumberFormat("en", {
  signDisplay: "exceptZero",
  minimumFractionDigits: 1,
  maximumFractionDigits: 1,
});

function withMargin({ difference, interval: [low, high] }: Comparison | OpponentChange): string {
  return `${signed.format(difference)} ± ${((high - low) / 2).toFixed(1)}`;
}

/** The earlier version was the first of the two. */
export function showComparison(comparison: Comparison, opponents: Source[]): void {
  const { verdict, margin, rounds_played } = comparison;
  const finding = {
    first: "The new version is worse",
    second: "The new version is better",
    level: `The two are level, within ${counted(margin, "point")}`,
  }[verdict];
  const played = `${counted(comparison.opponents.length, "opponent")}, in ${counted(rounds_played, "round")}`;
  const difference = make("b", "", withMargin(comparison));
  box("finding").replaceChildren(`${finding}: `, difference, ` against ${played}.`);

  const changes = comparison.opponents
    .filter((change) => change.difference !== 0)
    .slice(0, MOST_CHANGES_SHOWN);
  const titles = titlesOf(changes.map(({ name, index }) => ({ name, opponent: opponents[index] })));
  const row = (change: OpponentChange, place: number): HTMLElement => {
    const cells = [
      change.first_score.toFixed(1),
      change.second_score.toFixed(1),
      withMargin(change),
    ];
    return make(
      "tr",
      "",
      make("th", "", titles[place] ?? ""),
      ...cells.map((it) => make("td", "", it)),
    );
  };
  box("changes").replaceChildren(...changes.map(row));
  box("change-table").hidden = changes.length === 0;
}
