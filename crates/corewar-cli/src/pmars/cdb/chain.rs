//! A line of commands joined by `~`, with its loops, skips and macro calls.

/// How much text the macros of one line may add up to. It ends a macro that calls itself.
const MOST_MACRO_BYTES: usize = 80_000;

/// What a chain needs next.
pub enum Link {
    Command(String),
    /// The value of this expression, for [`Chain::repeat`].
    Count(String),
    /// Nothing yet: ask again.
    Passed,
    /// Another line.
    End,
}

struct Loop {
    /// The first link of its body.
    start: usize,
    /// The passes that are left, once its end has been reached. Below 1 it is endless.
    passes: Option<i64>,
}

#[derive(Default)]
pub struct Chain {
    links: Vec<String>,
    next: usize,
    /// The link that was last taken as a command, which an empty link repeats.
    last: usize,
    loops: Vec<Loop>,
    macro_bytes: usize,
    /// Whether an `if` has failed. It lasts into the next line.
    pub skips: bool,
}

fn split(text: &str) -> impl Iterator<Item = String> {
    text.split('~').map(str::to_owned)
}

impl Chain {
    pub fn load(&mut self, line: &str) {
        *self = Self { links: split(line).collect(), skips: self.skips, ..Self::default() };
    }

    pub fn next(&mut self) -> Link {
        let at = self.next;
        let Some(link) = self.links.get(at) else { return Link::End };
        let skips = std::mem::take(&mut self.skips);
        self.next += 1;
        match self.loop_sign(at) {
            Some(rest) if rest.starts_with('!') && skips => self.pass_block(),
            Some(rest) if rest.starts_with('!') => {
                self.loops.push(Loop { start: self.next, passes: None });
            }
            Some(_) if skips => self.repeat(1),
            Some(count) => match self.loops.last().and_then(|open| open.passes) {
                Some(passes) => self.repeat(passes),
                None if count.trim().is_empty() => self.repeat(0),
                None => return Link::Count(count.to_owned()),
            },
            None => {
                if !link.is_empty() {
                    self.last = at;
                }
                if !skips {
                    return Link::Command(self.links[self.last].clone());
                }
            }
        }
        Link::Passed
    }

    /// What follows the `!` of a link that opens or closes a loop. A line cannot begin with an end.
    fn loop_sign(&self, at: usize) -> Option<&str> {
        self.links[at].trim_start().strip_prefix('!').filter(|rest| at > 0 || rest.starts_with('!'))
    }

    /// Goes past the end of the loop that has just been opened.
    fn pass_block(&mut self) {
        let mut open = 1;
        while open > 0 && self.next < self.links.len() {
            match self.loop_sign(self.next) {
                Some(rest) if rest.starts_with('!') => open += 1,
                Some(_) => open -= 1,
                None => {}
            }
            self.next += 1;
        }
    }

    /// Ends one of a loop's `passes`. Without a `!!` it began after the last loop, or with the line.
    pub fn repeat(&mut self, passes: i64) {
        let after_last_loop =
            || (0..self.next - 1).rfind(|&at| self.loop_sign(at).is_some()).map_or(0, |at| at + 1);
        let start = self.loops.last().map_or_else(after_last_loop, |open| open.start);
        self.loops.pop();
        if passes != 1 {
            self.loops.push(Loop { start, passes: Some(passes.max(1) - 1) });
            self.next = start;
        }
    }

    /// Puts a macro's text in place of the link that called it. Returns whether there was room.
    pub fn expand(&mut self, text: &str) -> bool {
        self.macro_bytes += text.len() + 1;
        let fits = self.macro_bytes <= MOST_MACRO_BYTES;
        if fits && let Some(call) = self.next.checked_sub(1) {
            self.links.splice(call..=call, split(text));
            (self.next, self.last) = (call, call);
        }
        fits
    }
}
