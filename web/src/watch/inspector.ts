// One cell: its neighbours, the line that it came from, and who last wrote and ran it.

import type { Line } from "../../tercet/src/calls.js";
import { box, button, grouped, make, setText } from "../dom.js";
import type { Act, Cell, Frame } from "./player.js";

export function subjectOf({ listing }: Frame): Cell | undefined {
  return listing[listing.length >> 1];
}

export class Inspector {
  #source: Line | null = null;

  constructor(showLine: (line: Line) => void) {
    button("cell-source").onclick = (): void => {
      if (this.#source) showLine(this.#source);
    };
  }

  /** `isChosen` says whether the visitor picked the cell. */
  show(frame: Frame, names: string[], isChosen: boolean, breakpoints: Set<number>): void {
    const cell = subjectOf(frame);
    if (!cell) return;
    const nameOf = (warrior: number): string => names[warrior] ?? "";
    const usual = frame.is_over ? "Last: cell" : "Next: cell";
    const whose = isChosen || frame.is_over ? "" : `, for ${nameOf(frame.turn)}`;
    setText(box("cell-title"), `${isChosen ? "Cell" : usual} ${cell.address}${whose}`);
    button("cell-break").ariaPressed = String(breakpoints.has(cell.address));
    button("cell-release").hidden = !isChosen;
    this.#list(frame.listing, cell);

    const { source, written, executed } = cell;
    this.#source = source;
    const origin = source && `${nameOf(source.warrior)}, line ${source.line}: ${source.text}`;
    setText(button("cell-source"), origin ?? "It came from no line of source");
    button("cell-source").disabled = source === null;
    const told = ({ warrior, cycle }: Act): string =>
      `by ${nameOf(warrior)} in cycle ${grouped(cycle)}`;
    const writing = written && `Written ${told(written)}, from cell ${written.address}`;
    setText(box("cell-written"), writing ?? "Not written in this round");
    setText(box("cell-executed"), executed ? `Last run ${told(executed)}` : "Never run");
  }

  #list(cells: Cell[], subject: Cell): void {
    const listing = box("listing");
    for (const [index, cell] of cells.entries()) {
      const row = listing.children[index] ?? listing.appendChild(make("div"));
      if (!(row instanceof HTMLElement)) continue;
      const [operation = "", a = "", b = ""] = cell.spelling;
      setText(row, `${String(cell.address).padStart(5)} ${operation.padEnd(6)} ${a}, ${b}`);
      row.className = cell === subject ? "current" : cell.owner === null ? "muted" : "";
      row.style.borderColor = cell.owner === null ? "transparent" : `var(--warrior-${cell.owner})`;
    }
  }
}
