// One cell: its neighbours, the line that it came from, and who put it there, changed it and ran it.

import type { Act, CellHistory, Frame, Line } from "../../tercet/src/boundary.js";
import { box, button, grouped, make, setText } from "../dom.js";

export function subjectOf({ listing }: Frame): CellHistory | undefined {
  return listing[listing.length >> 1];
}

export class Inspector {
  #source: Line | null = null;
  readonly #showAct: (act: Act, address: number) => void;

  /** `showAct` goes to the step in which something was done to the cell at an address. */
  constructor(showLine: (line: Line) => void, showAct: (act: Act, address: number) => void) {
    this.#showAct = showAct;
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

    const { source, placed, written, executed } = cell;
    this.#source = source;
    const origin = source && `${nameOf(source.warrior)}, line ${source.line}: ${source.text}`;
    setText(button("cell-source"), origin ?? "It came from no line of source");
    button("cell-source").disabled = source === null;

    const showRow = (id: string, act: Act | null, verb: string, otherwise: string): void => {
      const row = button(id);
      const by = act && `by ${nameOf(act.warrior)} in cycle ${grouped(act.cycle)}`;
      const from = act && act !== executed ? `, from cell ${act.address}` : "";
      setText(row, by ? `${verb} ${by}${from}` : otherwise);
      row.disabled = act === null;
      row.onclick = act && ((): void => this.#showAct(act, cell.address));
    };
    const changed = written?.step === placed?.step ? null : written;
    const beginning = source ? "Loaded at the start" : "Empty at the start";
    showRow("cell-placed", placed, "Put here", beginning);
    showRow("cell-written", changed, "Last changed", "Not changed since");
    showRow("cell-executed", executed, "Last run", "Never run");
  }

  #list(cells: CellHistory[], subject: CellHistory): void {
    const listing = box("listing");
    for (const [index, cell] of cells.entries()) {
      const row = listing.children[index] ?? listing.appendChild(make("div"));
      if (!(row instanceof HTMLElement)) continue;
      const [operation, a, b] = cell.spelling;
      setText(row, `${String(cell.address).padStart(5)} ${operation.padEnd(6)} ${a}, ${b}`);
      row.className = cell === subject ? "current" : cell.owner === null ? "muted" : "";
      row.style.borderColor = cell.owner === null ? "transparent" : `var(--warrior-${cell.owner})`;
    }
  }
}
