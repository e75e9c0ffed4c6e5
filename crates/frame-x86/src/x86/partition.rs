//! Cuts a function into regions of bounded size, which the later stages compile one at a time.
//!
//! That keeps the time linear however large or tangled the function is. Nearly every function is one
//! region. Between regions, a variable lives in its *home* in the stack frame.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::loops::Loops;
use tercet_frame::ir::{Block, BlockId, Exit, Function, Instruction, Op, Value, Variable};

/// The most instructions in a region, and in a block.
const REGION_SIZE: usize = 4000;
const BLOCK_SIZE: usize = 1000;
/// The most variables that a region fetches from their homes to keep in registers.
const MOST_CACHED: usize = 12;

/// A subset of [`Region::tracked`].
pub(super) type Set = u128;

pub(super) struct Partition<'a> {
    pub function: Cow<'a, Function>,
    pub regions: Vec<Region>,
    /// For each variable, the offset of its home if it has one.
    pub homes: Vec<Option<u32>>,
    pub home_bytes: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Piece {
    /// The root, which stands for the rest of the function and leads to every entry.
    Outside,
    /// The way in to this block.
    Entry(BlockId),
    Body(BlockId),
    /// The way out to this block of another region.
    Exit(BlockId),
}

pub(super) struct Region {
    /// Each but the first has a predecessor that comes earlier.
    pub pieces: Vec<Piece>,
    pub successors: Vec<Vec<usize>>,
    /// The variables that pass from block to block as SSA values, in ascending order.
    pub tracked: Vec<Variable>,
    /// For each piece, those that are live at its start.
    pub live: Vec<Set>,
    /// Those that an exit writes back to their homes.
    pub written_back: Set,
}

impl<'a> Partition<'a> {
    pub(super) fn new(function: &'a Function) -> Self {
        let function = shorten_blocks(function);
        let loops = Loops::new(function.blocks.len(), |block| {
            function.blocks[block].exit.targets().iter().map(|target| target.index())
        });
        let runs = cut(&function, &loops);
        let mut regions = connect(&function, &runs);
        let reach = reach(&function, &runs);
        let (mut homes, mut home_bytes) = (vec![None; function.variables as usize], 0);
        for region in &mut regions {
            for variable in region.choose_variables(&function, &reach) {
                homes[variable.index()].get_or_insert_with(|| {
                    home_bytes += 4;
                    home_bytes - 4
                });
            }
        }
        Self { function, regions, homes, home_bytes }
    }
}

/// Cuts up long blocks. A value that is used beyond its part gets a variable.
fn shorten_blocks(original: &Function) -> Cow<'_, Function> {
    let mut function = Cow::Borrowed(original);
    for (mut id, block) in original.blocks.iter().enumerate() {
        if block.instructions.len() <= BLOCK_SIZE {
            continue;
        }
        let function = function.to_mut();
        let last_part = (block.instructions.len() - 1) / BLOCK_SIZE;
        let uses = block.instructions.iter().enumerate().flat_map(|(at, instruction)| {
            instruction.op.operands().map(move |value| (at / BLOCK_SIZE, value))
        });
        let mut carriers = vec![None; block.instructions.len()];
        for (part, value) in uses.chain(block.exit.operand().map(|value| (last_part, value))) {
            let is_constant =
                matches!(block.instructions[value.index()].op, Op::Const(_) | Op::Address(..));
            if value.index() / BLOCK_SIZE != part
                && !is_constant
                && carriers[value.index()].is_none()
            {
                carriers[value.index()] = Some(Variable(function.variables));
                function.variables += 1;
            }
        }
        for (part, originals) in block.instructions.chunks(BLOCK_SIZE).enumerate() {
            let (mut code, mut renamed) = (Vec::new(), Vec::new());
            let fetch = |value: Value, code: &mut Vec<Instruction>, renamed: &[Value]| {
                if let Some(within) = value.index().checked_sub(part * BLOCK_SIZE) {
                    return renamed[within];
                }
                let Instruction { op, place } = &block.instructions[value.index()];
                let op = carriers[value.index()].map_or_else(|| op.clone(), Op::Get);
                code.push(Instruction { op, place: *place });
                Value(code.len() as u32 - 1)
            };
            for (instruction, carrier) in originals.iter().zip(&carriers[part * BLOCK_SIZE..]) {
                let Instruction { mut op, place } = instruction.clone();
                op.map_operands(|value| fetch(value, &mut code, &renamed));
                let result = Value(code.len() as u32);
                renamed.push(result);
                code.push(Instruction { op, place });
                code.extend(
                    carrier.map(|variable| Instruction { op: Op::Set(variable, result), place }),
                );
            }
            let next = function.blocks.len();
            let mut exit =
                if part == last_part { block.exit } else { Exit::Goto(BlockId(next as u32)) };
            if let Some(value) = exit.operand_mut() {
                *value = fetch(*value, &mut code, &renamed);
            }
            function.blocks[id] = Block { instructions: code, exit, place: block.place };
            if part != last_part {
                function.blocks.push(Block { instructions: Vec::new(), exit, place: block.place });
                id = next;
            }
        }
    }
    function
}

/// Divides the blocks into runs, cutting through as few loops as it can.
fn cut<'a>(function: &Function, loops: &'a Loops) -> Vec<&'a [usize]> {
    let (mut rest, mut runs) = (&loops.order[..], Vec::new());
    while !rest.is_empty() {
        let (mut size, mut length, mut fewest) = (0, rest.len(), u32::MAX);
        let is_too_long = rest.iter().enumerate().any(|(at, &block)| {
            let severed = loops.depth[block] - u32::from(loops.is_header(block));
            if at > 0 && (severed <= fewest || size <= REGION_SIZE / 8) {
                (length, fewest) = (at, severed);
            }
            size += function.blocks[block].instructions.len() + 2;
            size > REGION_SIZE && at > 0
        });
        runs.extend(rest.split_off(..if is_too_long { length } else { rest.len() }));
    }
    runs
}

/// Gives each run of blocks its entries and exits.
fn connect(function: &Function, runs: &[&[usize]]) -> Vec<Region> {
    let mut places = vec![(0, 0); function.blocks.len()];
    for (region, run) in runs.iter().enumerate() {
        run.iter().enumerate().for_each(|(at, &block)| places[block] = (region, at));
    }
    let mut is_entry = vec![false; function.blocks.len()];
    is_entry[0] = true;
    for &block in runs.iter().copied().flatten() {
        for target in function.blocks[block].exit.targets() {
            is_entry[target.index()] |= places[target.index()].0 != places[block].0;
        }
    }
    let id = |block: &usize| BlockId(*block as u32);
    let regions = runs.iter().enumerate().map(|(region, run)| {
        let entries: Vec<_> = run.iter().filter(|&&block| is_entry[block]).map(id).collect();
        let body = |block: BlockId| 1 + entries.len() + places[block.index()].1;
        let mut pieces = vec![Piece::Outside];
        pieces.extend(entries.iter().copied().map(Piece::Entry));
        pieces.extend(run.iter().map(id).map(Piece::Body));
        let mut successors = vec![(1..=entries.len()).collect()];
        successors.extend(entries.iter().map(|&block| vec![body(block)]));
        for &block in *run {
            let targets = function.blocks[block].exit.targets().iter().map(|&target| {
                if places[target.index()].0 == region {
                    return body(target);
                }
                pieces.push(Piece::Exit(target));
                pieces.len() - 1
            });
            successors.push(targets.collect());
        }
        successors.resize(pieces.len(), Vec::new());
        Region { pieces, successors, tracked: Vec::new(), live: Vec::new(), written_back: 0 }
    });
    regions.collect()
}

/// How far a variable's value may travel.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Block,
    /// Only one region names it.
    Region,
    Function,
}

fn reach(function: &Function, runs: &[&[usize]]) -> Vec<Reach> {
    #[derive(Clone, Default)]
    struct Seen {
        last_set_in: Option<usize>,
        region: Option<usize>,
        leaves_block: bool,
        leaves_region: bool,
    }
    let mut variables = vec![Seen::default(); function.variables as usize];
    for (region, run) in runs.iter().enumerate() {
        for &block in *run {
            for (variable, is_set) in accesses(&function.blocks[block]) {
                let seen = &mut variables[variable.index()];
                if is_set {
                    seen.last_set_in = Some(block);
                }
                seen.leaves_block |= seen.last_set_in != Some(block);
                seen.leaves_region |= *seen.region.get_or_insert(region) != region;
            }
        }
    }
    let reach = |seen: &Seen| match (seen.leaves_block, seen.leaves_region) {
        (false, _) => Reach::Block,
        (true, false) => Reach::Region,
        (true, true) => Reach::Function,
    };
    variables.iter().map(reach).collect()
}

/// The variables that a block names, in order, and whether each is being set.
fn accesses(block: &Block) -> impl Iterator<Item = (Variable, bool)> {
    block.instructions.iter().filter_map(|instruction| match instruction.op {
        Op::Get(variable) => Some((variable, false)),
        Op::Set(variable, _) => Some((variable, true)),
        _ => None,
    })
}

impl Region {
    /// The set that holds only this variable, or nothing if it is not tracked.
    fn bit(&self, variable: Variable) -> Set {
        self.tracked.binary_search(&variable).map_or(0, |index| 1 << index)
    }

    /// Decides which variables are tracked. Returns those that need homes.
    fn choose_variables(&mut self, function: &Function, reach: &[Reach]) -> Vec<Variable> {
        let loops = Loops::new(self.pieces.len(), |piece| self.successors[piece].iter().copied());
        let (mut weights, mut crossings) = (BTreeMap::<Variable, u64>::new(), 0);
        for (piece, depth) in self.pieces.iter().zip(loops.depth) {
            let Piece::Body(block) = piece else {
                crossings += 1;
                continue;
            };
            for (variable, _) in accesses(&function.blocks[block.index()]) {
                if reach[variable.index()] != Reach::Block {
                    *weights.entry(variable).or_default() += 8u64.pow(depth.min(6));
                }
            }
        }
        let mut candidates: Vec<_> = weights.keys().copied().collect();
        candidates.sort_by_key(|variable| Reverse(weights[variable]));
        let mut homeward = candidates.split_off(candidates.len().min(Set::BITS as usize));

        self.track(function, &candidates, &[]);
        let entering = self.pieces.iter().zip(&self.live).fold(0, |all, (piece, live)| {
            if matches!(piece, Piece::Entry(BlockId(1..))) { all | live } else { all }
        });
        let (mut cached, mut private): (Vec<_>, Vec<_>) =
            candidates.iter().partition(|&&variable| {
                reach[variable.index()] == Reach::Function || entering & self.bit(variable) != 0
            });
        if !cached.is_empty() {
            homeward.extend(&cached);
            cached.retain(|variable| weights[variable] > crossings);
            cached.truncate(MOST_CACHED);
            private.extend(&cached);
            self.track(function, &private, &cached);
        }
        homeward
    }

    /// Tracks `variables` and finds where they are live. Of them, `cached` have homes.
    fn track(&mut self, function: &Function, variables: &[Variable], cached: &[Variable]) {
        self.tracked = variables.to_vec();
        self.tracked.sort_unstable();
        let (mut live, mut set): (Vec<Set>, Vec<Set>) =
            (vec![0; self.pieces.len()], vec![0; self.pieces.len()]);
        for (at, piece) in self.pieces.iter().enumerate() {
            let Piece::Body(block) = piece else { continue };
            for (variable, is_set) in accesses(&function.blocks[block.index()]) {
                if is_set {
                    set[at] |= self.bit(variable);
                } else {
                    live[at] |= self.bit(variable) & !set[at];
                }
            }
        }
        let changed = set.iter().fold(0, |all, set| all | set);
        self.written_back =
            changed & cached.iter().fold(0, |all, &variable| all | self.bit(variable));
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (at, piece) in self.pieces.iter().enumerate().rev() {
                let leaving = if matches!(piece, Piece::Exit(_)) { self.written_back } else { 0 };
                let after = self.successors[at].iter().fold(leaving, |all, &next| all | live[next]);
                let found = after & !set[at] & !live[at];
                live[at] |= found;
                is_settled &= found == 0;
            }
        }
        self.live = live;
    }
}
