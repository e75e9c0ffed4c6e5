// The picture of the core, drawn by the replay page's code.

import { CoreView, type Picture } from "../../../crates/pages/scripts/core.js";
import { box, byId } from "../dom.js";
import { currentTheme } from "../theme.js";
import type { DrawnFrame } from "./player.js";

const BREAKPOINT_COLOUR = "#e5484d";
/** The height that the page's heading and all that stands under the picture need. */
const OTHER_HEIGHT = 440;

function pictureOf({ numbers, cycle, warriors, spelling }: DrawnFrame, size: number): Picture {
  let taken = 0;
  const take = (count: number): Int32Array => numbers.subarray(taken, (taken += count));
  return {
    size,
    cycle,
    writer: take(size),
    writtenIn: take(size),
    runner: take(size),
    runIn: take(size),
    queues: warriors.map(({ processes }) => take(processes)),
    spell: (address) => spelling?.[address] ?? ["", "", ""],
  };
}

export class Screen {
  /** The cell that the visitor has chosen, and that which the pointer is over. */
  pinned: number | null = null;
  #hovered: number | null = null;
  readonly #canvas = byId("core", HTMLCanvasElement);
  #view: CoreView | undefined;
  /** What the view was laid out for. */
  #layout = "";

  /** `onChange` is called when the picture needs a new frame. */
  constructor(onChange: () => void) {
    const canvas = this.#canvas;
    const cellAt = (event: MouseEvent): number | null =>
      this.#view?.cellAt(event.clientX, event.clientY) ?? null;
    canvas.onpointermove = (event): void => {
      if (event.pointerType === "mouse") this.#hovered = cellAt(event);
      onChange();
    };
    canvas.onpointerleave = (): void => {
      this.#hovered = null;
      onChange();
    };
    canvas.onclick = (event): void => {
      const cell = cellAt(event);
      this.pinned = cell === this.pinned ? null : cell;
      onChange();
    };
    canvas.onkeydown = (event): void => {
      if (!this.#moveByKey(event.key)) return;
      event.preventDefault();
      onChange();
    };
    new ResizeObserver(onChange).observe(box("stage"));
    addEventListener("resize", onChange);
    addEventListener("themechange", onChange);
  }

  get subject(): number | null {
    return this.#hovered ?? this.pinned;
  }

  /** Whether the cells are large enough to show their instructions. */
  get hasText(): boolean {
    return this.#view?.hasText ?? false;
  }

  forgetCells(): void {
    this.pinned = null;
    this.#hovered = null;
  }

  #moveByKey(key: string): boolean {
    if (!this.#view) return false;
    if (key === "Escape") {
      this.forgetCells();
      return true;
    }
    const { columns, machine } = this.#view;
    const offset = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
    if (offset === undefined) return false;
    this.#hovered = null;
    this.pinned = this.pinned === null ? 0 : (this.pinned + offset + machine.size) % machine.size;
    return true;
  }

  /** Writes of the last `recent` cycles stand out. */
  draw(
    frame: DrawnFrame,
    size: number,
    options: { recent: number; marked: number | null; breakpoints: Set<number> },
  ): void {
    const picture = pictureOf(frame, size);
    const width = box("stage").clientWidth;
    const height = Math.min(Math.max(innerHeight - OTHER_HEIGHT, 240), 0.75 * width);
    const theme = currentTheme();
    const layout = [size, frame.warriors.length, width, height, theme, devicePixelRatio].join();
    if (!this.#view || layout !== this.#layout) {
      this.#layout = layout;
      this.#view = new CoreView(this.#canvas, picture);
      this.#view.layOut(width, height, theme);
    }
    this.#view.machine = picture;
    this.#view.draw({ only: null, recent: options.recent, marked: options.marked });
    for (const cell of options.breakpoints) this.#view.drawMark(cell, BREAKPOINT_COLOUR);
  }
}
