// The types of core.js.

export type Theme = "light" | "dark";
/** Red, green and blue, from 0 to 255. */
export type Colour = number[];

/** What the picture is drawn from. The arrays have an entry for each cell, and -1 is nobody. */
export interface Picture {
  readonly size: number;
  readonly cycle: number;
  readonly writer: ArrayLike<number>;
  readonly writtenIn: ArrayLike<number>;
  readonly runner: ArrayLike<number>;
  readonly runIn: ArrayLike<number>;
  readonly queues: readonly { length: number; at(index: number): number | undefined }[];
  /** A cell's operation and operands. It is asked only if the view `hasText`. */
  spell(address: number): string[];
}

export function cssColour(colour: Colour): string;
export function warriorColour(index: number, theme: Theme): Colour;

export class CoreView {
  constructor(canvas: HTMLCanvasElement, machine: Picture);
  /** It may be replaced by one of the same size and number of warriors. */
  machine: Picture;
  readonly columns: number;
  readonly hasText: boolean;
  layOut(width: number, height: number, theme: Theme): void;
  cellAt(x: number, y: number): number | null;
  draw(options: { only: number | null; recent: number; marked: number | null }): void;
  drawMark(address: number, colour?: string): void;
}
