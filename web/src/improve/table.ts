// A score on the page: its total, a row for each opponent, and those that were left out.

import type { Figures } from "../../tercet/src/boundary.js";
import {
  box,
  counted,
  listed,
  make,
  makeButton,
  setText,
  withCode,
  withoutRepeats,
} from "../dom.js";
import type { Source } from "../keep/project.js";
import type { Benchmark, LeftOut, Match } from "./scoring.js";

const withMargin = ({ score, margin }: Figures): string =>
  `${score.toFixed(1)} ± ${margin.toFixed(1)}`;

/** Equal names are told apart by their files, and if those are equal too, by their places. */
export function titlesOf(matches: { name: string; opponent?: Source }[]): string[] {
  const withFile = (name: string, place: number): string =>
    `${name} (${matches[place - 1]?.opponent?.file ?? ""})`;
  return withoutRepeats(
    withoutRepeats(
      matches.map(({ name }) => name),
      withFile,
    ),
  );
}

/** One line for each reason, however many opponents share it. */
function listReasons(leftOut: LeftOut[]): HTMLElement[] {
  const files = new Map<string, string[]>();
  for (const { opponent, reason } of leftOut) {
    files.set(reason, [...(files.get(reason) ?? []), opponent.file]);
  }
  return [...files].map(([reason, names]) =>
    make("li", "", `${listed(names.sort(), Infinity)}: `, ...withCode(reason)),
  );
}

/** `explain` hears of a click on a row's "Why?". */
export function showBenchmark(
  { total, matches, leftOut, isPartial }: Benchmark,
  { file, rounds }: { file: string; rounds: number },
  explain: (match: Match, title: string, from: HTMLElement) => void,
): void {
  const against = `${counted(matches.length, "opponent")}, ${counted(rounds, "round")} each`;
  const summary = total
    ? [`${file} scores `, make("b", "", withMargin(total)), ` against ${against}.`]
    : ["No opponent was played."];
  box("total").replaceChildren(isPartial ? "Stopped early. " : "", ...summary);

  const titles = titlesOf(matches);
  const rows = matches.map((match, index) => {
    const title = titles[index] ?? "";
    const why = makeButton("link", () => explain(match, title, why), "Why?");
    why.ariaLabel = `Why, against ${title}?`;
    const { wins, losses, ties, score } = match.figures;
    const counts = [wins, losses, ties].map(String);
    const cells = [...counts, withMargin(match.figures), why].map((each) => make("td", "", each));
    return { score, element: make("tr", "", make("th", "", title), ...cells) };
  });
  const worstFirst = rows.sort((one, other) => one.score - other.score);
  box("matches").replaceChildren(...worstFirst.map(({ element }) => element));
  box("match-table").hidden = matches.length === 0;
  box("left-out").hidden = leftOut.length === 0;
  setText(
    box("left-out-count"),
    `${counted(leftOut.length, "opponent is", "opponents are")} left out`,
  );
  box("left-out-list").replaceChildren(...listReasons(leftOut));
}
