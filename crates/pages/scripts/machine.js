// The rules of Core War. This follows the Stepper of tercet-mars, and a test holds the two equal.

/** @import { ReplayData } from "./types.js" */
/** @typedef {{ readAt: number, writeAt: number, form: number, fields: Int32Array }} Operand */
/**
 * A copy of a machine at one moment.
 * @typedef {object} Checkpoint
 * @property {{ turn: number, steps: number, cycle: number }} counters
 * @property {ArrayLike<number>[]} arrays
 * @property {Int32Array[]} queues
 * @property {Map<number, number>} pspace
 */

/** A warrior's processes: a ring that grows. */
class Queue {
  ring = new Int32Array(0);
  head = 0;
  length = 0;

  /** @param {ArrayLike<number>} addresses */
  constructor(addresses) {
    this.load(addresses);
  }

  /** @param {ArrayLike<number>} addresses */
  load(addresses) {
    this.ring = new Int32Array(2 ** (32 - Math.clz32(addresses.length)));
    this.ring.set(addresses);
    this.head = 0;
    this.length = addresses.length;
  }

  /** @param {number} index */
  at(index) {
    return this.ring[(this.head + index) & (this.ring.length - 1)];
  }

  /** @param {number} address */
  push(address) {
    if (this.length === this.ring.length) this.load(this.list());
    this.ring[(this.head + this.length++) & (this.ring.length - 1)] = address;
  }

  shift() {
    const address = this.ring[this.head];
    this.head = (this.head + 1) & (this.ring.length - 1);
    this.length--;
    return address;
  }

  list() {
    const list = new Int32Array(this.length);
    for (let index = 0; index < list.length; index++) list[index] = this.at(index);
    return list;
  }
}

// The numbering is that of the data's `opcodes`, `modifiers` and `modes`.
const [
  MOV,
  ADD,
  SUB,
  MUL,
  DIV,
  MOD,
  JMZ,
  JMN,
  DJN,
  CMP,
  SLT,
  SPL,
  DAT,
  JMP,
  SEQ,
  SNE,
  NOP,
  LDP,
  STP,
] = Array(19).keys();
const [MODIFIER_F, MODIFIER_I, IMMEDIATE, DIRECT] = [4, 6, 0, 1];
/** For each modifier, pairs of a field of the A operand's cell and one of the B operand's. */
const PAIRS = [
  [0, 0],
  [1, 1],
  [0, 1],
  [1, 0],
  [0, 0, 1, 1],
  [1, 0, 0, 1],
  [0, 0, 1, 1],
];
/** For each mode, the field that it follows, and what it adds to that field. */
const POINTER_FIELD = [-1, -1, 1, 1, 1, 0, 0, 0];
const POINTER_CHANGE = [0, 0, 0, -1, 1, 0, -1, 1];
export const NOBODY = -1;

/**
 * Whether a warrior can read what an earlier round has left in P-space.
 * @param {number[][]} code
 */
export const readsPSpace = (code) => code.some(([opcode]) => opcode === LDP);

/**
 * @param {number} opcode
 * @param {number} modifier
 * @param {number} aMode
 * @param {number} bMode
 */
const packForm = (opcode, modifier, aMode, bMode) =>
  (opcode << 9) | (modifier << 6) | (aMode << 3) | bMode;

/** One round in progress. It also remembers who last wrote and executed each cell, and when. */
export class Machine {
  /** @param {ReplayData} data */
  constructor(data) {
    const size = (this.size = data.settings.core_size);
    this.data = data;
    this.settings = data.settings;
    this.staleImmediate = data.dialect === "0.9.2";
    this.forms = new Uint16Array(size).fill(packForm(DAT, MODIFIER_F, DIRECT, DIRECT));
    this.fields = new Int32Array(2 * size);
    this.writer = new Int8Array(size).fill(NOBODY);
    this.runner = new Int8Array(size).fill(NOBODY);
    this.writtenIn = new Int32Array(size);
    this.runIn = new Int32Array(size);
    /** @type {Map<number, number>} */
    this.pspace = new Map();
    this.queues = data.warriors.map((warrior, index) => {
      warrior.code.forEach(([opcode, modifier, aMode, a, bMode, b], offset) => {
        const address = (warrior.position + offset) % size;
        this.forms[address] = packForm(opcode, modifier, aMode, bMode);
        this.fields.set([a, b], 2 * address);
        this.writer[address] = index;
      });
      for (const [cell, value] of Object.entries({ ...warrior.pspace, 0: warrior.last_result })) {
        this.pspace.set(this.pspaceKey(index, Number(cell)), value);
      }
      return new Queue([(warrior.position + warrior.start) % size]);
    });
    this.turns = new Int32Array(data.warriors.length);
    this.turn = data.first;
    this.steps = 0;
    /** The cycle of the last instruction, counted from 1. */
    this.cycle = 0;
    const operand = () => ({ readAt: 0, writeAt: 0, form: 0, fields: new Int32Array(2) });
    this.a = operand();
    this.b = operand();
  }

  /** The arrays that change as the round goes on. */
  arrays() {
    return [
      this.forms,
      this.fields,
      this.writer,
      this.writtenIn,
      this.runner,
      this.runIn,
      this.turns,
    ];
  }

  /** @returns {Checkpoint} */
  save() {
    const { turn, steps, cycle } = this;
    return {
      counters: { turn, steps, cycle },
      arrays: this.arrays().map((array) => array.slice()),
      queues: this.queues.map((queue) => queue.list()),
      pspace: new Map(this.pspace),
    };
  }

  /** @param {Checkpoint} saved */
  restore(saved) {
    Object.assign(this, saved.counters);
    this.arrays().forEach((array, index) => array.set(saved.arrays[index]));
    saved.queues.forEach((list, warrior) => this.queues[warrior].load(list));
    this.pspace = new Map(saved.pspace);
  }

  /**
   * A cell's operation and its two operands, as a listing shows them.
   * @param {number} address
   */
  spell(address) {
    const { opcodes, modifiers, modes } = this.data;
    const form = this.forms[address];
    /** @param {number} value */
    const signed = (value) => String(value > this.size >> 1 ? value - this.size : value);
    return [
      `${opcodes[form >> 9]}.${modifiers[(form >> 6) & 7]}`,
      modes[(form >> 3) & 7] + signed(this.fields[2 * address]),
      modes[form & 7] + signed(this.fields[2 * address + 1]),
    ];
  }

  /** Executes one instruction. The caller knows where the round ends. */
  step() {
    const { queues } = this;
    const queue = queues[this.turn];
    this.cycle = ++this.turns[this.turn];
    this.steps++;
    this.execute(queue.shift(), queue);
    let next = this.turn;
    do next = next + 1 === queues.length ? 0 : next + 1;
    while (queues[next].length === 0 && next !== this.turn);
    this.turn = next;
  }

  /**
   * @param {number} pc
   * @param {Queue} queue
   */
  execute(pc, queue) {
    const { a, b, size, fields } = this;
    const form = this.forms[pc],
      aNumber = fields[2 * pc],
      bNumber = fields[2 * pc + 1];
    const opcode = form >> 9,
      modifier = (form >> 6) & 7,
      pairs = PAIRS[modifier];
    this.runner[pc] = this.turn;
    this.runIn[pc] = this.cycle;
    this.evaluate(a, pc, (form >> 3) & 7, aNumber);
    this.evaluate(b, pc, form & 7, bNumber);
    if (this.staleImmediate && (form & 7) === IMMEDIATE) {
      b.fields[0] = aNumber;
      b.fields[1] = bNumber;
    }
    // A modifier with one pair has it as both its first and its last.
    const to = pairs[1],
      lastTo = pairs[pairs.length - 1];
    const a1 = a.fields[pairs[0]],
      a2 = a.fields[pairs[pairs.length - 2]];
    const b1 = b.fields[to],
      b2 = b.fields[lastTo];
    let next = pc + 1;
    switch (opcode) {
      case DAT:
        return;
      case MOV:
        if (modifier === MODIFIER_I) this.forms[b.writeAt] = a.form;
        this.write(b.writeAt, to, a1);
        this.write(b.writeAt, lastTo, a2);
        break;
      case ADD:
      case SUB:
      case MUL:
      case DIV:
      case MOD: {
        const first = this.combine(opcode, to, a1, b1);
        const last = to === lastTo ? first : this.combine(opcode, lastTo, a2, b2);
        if (!first || !last) return;
        break;
      }
      case JMP:
        next = a.readAt;
        break;
      case JMZ:
      case JMN:
        if ((b1 === 0 && b2 === 0) === (opcode === JMZ)) next = a.readAt;
        break;
      case DJN:
        this.add(b.writeAt, to, -1);
        if (to !== lastTo) this.add(b.writeAt, lastTo, -1);
        if (b1 !== 1 || b2 !== 1) next = a.readAt;
        break;
      case CMP:
      case SEQ:
      case SNE: {
        const equal = a1 === b1 && a2 === b2 && (modifier !== MODIFIER_I || a.form === b.form);
        if (equal !== (opcode === SNE)) next++;
        break;
      }
      case SLT:
        if (a1 < b1 && a2 < b2) next++;
        break;
      case LDP: {
        const index = to === lastTo ? a1 : a.fields[1];
        this.write(b.writeAt, lastTo, this.pspace.get(this.pspaceKey(this.turn, index)) ?? 0);
        break;
      }
      case STP:
        this.pspace.set(this.pspaceKey(this.turn, b2), to === lastTo ? a1 : a.fields[1]);
        break;
      case NOP:
      case SPL:
        break;
    }
    queue.push(next % size);
    if (opcode === SPL && queue.length < this.settings.processes) queue.push(a.readAt);
  }

  /**
   * Finds an operand's cell and copies it, decrementing before or incrementing after.
   * @param {Operand} operand
   * @param {number} pc
   * @param {number} mode
   * @param {number} number
   */
  evaluate(operand, pc, mode, number) {
    const { size, fields } = this;
    const { read_limit: readLimit, write_limit: writeLimit } = this.settings;
    const field = POINTER_FIELD[mode],
      change = POINTER_CHANGE[mode];
    let readOffset = mode === IMMEDIATE ? 0 : number,
      writeOffset = readOffset,
      pointer = 0;
    if (field >= 0) {
      readOffset = this.fold(number, change === 0 ? readLimit : writeLimit);
      pointer = (pc + readOffset) % size;
      if (change < 0) this.add(pointer, field, change);
      readOffset += fields[2 * pointer + field];
      writeOffset += fields[2 * pointer + field];
    }
    const readAt = (operand.readAt = (pc + this.fold(readOffset, readLimit)) % size);
    operand.writeAt = (pc + this.fold(writeOffset, writeLimit)) % size;
    operand.form = this.forms[readAt];
    operand.fields[0] = fields[2 * readAt];
    operand.fields[1] = fields[2 * readAt + 1];
    if (change > 0) this.add(pointer, field, change);
  }

  /**
   * Brings an offset into the window of width `limit` around the current instruction.
   * @param {number} offset
   * @param {number} limit
   */
  fold(offset, limit) {
    const folded = offset % limit;
    return folded > limit >> 1 ? folded + this.size - limit : folded;
  }

  /**
   * Writes the result of arithmetic to a field. Returns whether there is one.
   * @param {number} opcode
   * @param {number} field
   * @param {number} a
   * @param {number} b
   */
  combine(opcode, field, a, b) {
    let result;
    if (opcode === ADD) result = (b + a) % this.size;
    else if (opcode === SUB) result = (b + this.size - a) % this.size;
    else if (opcode === MUL) result = ((b * a) % this.size) | 0;
    else if (a === 0) return false;
    else result = opcode === DIV ? (b / a) | 0 : b % a;
    this.write(this.b.writeAt, field, result);
    return true;
  }

  /**
   * @param {number} address
   * @param {number} field
   * @param {number} change
   */
  add(address, field, change) {
    this.write(address, field, (this.fields[2 * address + field] + this.size + change) % this.size);
  }

  /**
   * @param {number} address
   * @param {number} field
   * @param {number} value
   */
  write(address, field, value) {
    this.fields[2 * address + field] = value;
    this.writer[address] = this.turn;
    this.writtenIn[address] = this.cycle;
  }

  /**
   * Cell 0 is a warrior's own, and the others are in a bank that may be shared.
   * @param {number} warrior
   * @param {number} index
   */
  pspaceKey(warrior, index) {
    const size = this.settings.pspace_size;
    return index % size === 0
      ? -1 - warrior
      : this.data.warriors[warrior].bank * size + (index % size);
  }
}
