//! Where compiled operations came from, through inlining, for reports of run-time faults.

use crate::{Diagnostic, Span};

/// Names one entry of a [`Places`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(u32);

impl Place {
    /// The place that a [`Places`] starts with: the program as a whole.
    pub const START: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    span: Span,
    is_built_in: bool,
    /// The call that was replaced by a copy of this operation's routine.
    caller: Option<Place>,
}

/// The places of one program.
#[derive(Clone, Debug)]
pub struct Places(Vec<Entry>);

impl Places {
    /// `start` is the span of [`Place::START`].
    pub fn new(start: Span) -> Self {
        Self(vec![Entry { span: start, is_built_in: false, caller: None }])
    }

    /// Adds a place. A fault in built-in code is reported at the user's own call.
    pub fn add(&mut self, span: Span, is_built_in: bool) -> Place {
        self.push(Entry { span, is_built_in, caller: None })
    }

    fn push(&mut self, entry: Entry) -> Place {
        self.0.push(entry);
        Place(self.0.len() as u32 - 1)
    }

    /// The place of a copy of `place` that replaces `call`. It recurses once for each earlier copying.
    pub fn inlined(&mut self, place: Place, call: Place) -> Place {
        let entry = self.0[place.0 as usize];
        let caller = Some(entry.caller.map_or(call, |caller| self.inlined(caller, call)));
        self.push(Entry { caller, ..entry })
    }

    /// The spans of `trace` and of the calls that inlining removed from it, the innermost first.
    /// Built-in code is left out, unless there is nothing else. There is always one.
    pub fn spans(&self, trace: impl IntoIterator<Item = Place>) -> Vec<Span> {
        let entry = |place: Place| self.0[place.0 as usize];
        let chain =
            |place| std::iter::successors(Some(entry(place)), move |inner| inner.caller.map(entry));
        let entries: Vec<_> = trace.into_iter().flat_map(chain).collect();
        let own: Vec<_> =
            entries.iter().filter(|entry| !entry.is_built_in).map(|entry| entry.span).collect();
        if own.is_empty() { vec![entries.first().unwrap_or(&self.0[0]).span] } else { own }
    }

    /// An error at the first of [`Places::spans`], with the chain of calls. A recursion is named once.
    pub fn fault(
        &self,
        code: &'static str,
        message: &str,
        trace: impl IntoIterator<Item = Place>,
    ) -> Diagnostic {
        const SHOWN: usize = 12;
        let spans = self.spans(trace);
        let (mut error, mut runs) =
            (Diagnostic::error(code, spans[0], message), spans[1..].chunk_by(Span::eq));
        for run in runs.by_ref().take(SHOWN) {
            let remark =
                if run.len() > 1 { "called from here, recursively" } else { "called from here" };
            error = error.with_related(run[0], remark);
        }
        if runs.next().is_some() { error.with_note("the outer calls are not shown") } else { error }
    }
}
