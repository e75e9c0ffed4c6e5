//! The WebAssembly module under the npm package and the playground. It turns each call into a
//! request of `tercet_corewar::operations`, and the result into an answer. `exports` carries them,
//! and `web/tercet/src/engine.ts` is the other end.
//!
//! A call is JSON with one key, and may have bytes after it. So may an answer:
//!
//! ```text
//! {"battle": {"warriors": [{"text": {"text": "jmp 0"}}], "plan": {"rounds": 3}}}
//! {"ok": {"result": {"wins": [3], ...}}}        or        {"error": {"message": "..."}}
//! ```
//!
//! The TypeScript types of both are generated from the Rust ones, by `typescript`.

mod battles;
mod benchmarks;
mod catalogue;
mod editor;
mod explanations;
mod exports;
mod files;
mod host;
mod messages;
mod plan;
mod stepper;
#[cfg(test)]
mod typescript;
mod warriors;
mod watch;

use serde::{Deserialize, Serialize};
use tercet_corewar::operations::stepping::{Debugger, Timeline};

use host::Host;
use messages::{Answer, Failure};

/// What lasts from call to call. Each instance of the module has one.
#[derive(Default)]
struct State {
    stepper: Option<Timeline>,
    watch: Option<Debugger>,
}

/// What a call works with, besides its request.
struct Exchange<'a> {
    state: &'a mut State,
    /// The bytes after the call's JSON.
    input: &'a [u8],
    /// The bytes after the answer's JSON.
    output: &'a mut Vec<u8>,
    host: Host,
}

/// Declares each call once, as `module::function(Request) -> Answer`, so that the name, the code
/// that runs and the TypeScript cannot disagree.
macro_rules! calls {
    ($($module:ident::$name:ident($request:ty) -> $answer:ty;)*) => {
        #[derive(Deserialize)]
        #[allow(non_camel_case_types, clippy::large_enum_variant)]
        enum Call {
            $($name($request),)*
        }

        impl Call {
            fn run(self, exchange: &mut Exchange) -> Vec<u8> {
                match self {
                    $(Self::$name(request) => to_json::<$answer>($module::$name(request, exchange)),)*
                }
            }
        }

        /// The request of each call.
        #[cfg(test)]
        #[derive(ts_rs::TS)]
        #[allow(dead_code, reason = "only TypeScript uses it")]
        struct Requests {
            $($name: $request,)*
        }

        /// The answer to each call.
        #[cfg(test)]
        #[derive(ts_rs::TS)]
        #[allow(dead_code, reason = "only TypeScript uses it")]
        struct Answers {
            $($name: $answer,)*
        }
    };
}

calls! {
    warriors::assemble(warriors::Assemble) -> warriors::Assembled;
    battles::battle(battles::Fight) -> battles::Fought;
    battles::score(battles::Pairs) -> battles::Table;
    benchmarks::benchmark(benchmarks::ScoreAgainst) -> benchmarks::Benchmarked;
    benchmarks::compare(benchmarks::Compare) -> benchmarks::Compared;
    explanations::explain(explanations::Explain) -> explanations::Explained;
    stepper::open_stepper(stepper::OpenStepper) -> stepper::StepperState;
    stepper::seek(u64) -> stepper::StepperState;
    stepper::next_round(()) -> stepper::StepperState;
    stepper::queues(()) -> Vec<Vec<u32>>;
    stepper::pspace(()) -> Vec<Vec<u32>>;
    stepper::core(()) -> Vec<stepper::Cell>;
    // The rest serve the playground.
    catalogue::catalogue(()) -> catalogue::Catalogue;
    plan::check_plan(plan::CheckPlan) -> Option<String>;
    files::read_files(files::ReadFiles) -> files::FilesRead;
    editor::analyse(editor::Document) -> editor::Analysis;
    editor::inspect(editor::Cursor) -> editor::Inspection;
    editor::fit(editor::FitTexts) -> Vec<editor::Fit>;
    battles::sample(battles::Sampling) -> battles::SampleOutcome;
    battles::estimate(battles::Estimation) -> battles::Figures;
    watch::open_watch(watch::OpenWatch) -> watch::Overview;
    watch::watch(watch::FrameRequest) -> watch::Frame;
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Reply<T> {
    Ok(T),
    Error(Failure),
}

fn to_json<T: Serialize>(answer: Answer<T>) -> Vec<u8> {
    let reply = answer.map_or_else(Reply::Error, Reply::Ok);
    serde_json::to_vec(&reply).expect("an answer is plain data")
}

impl State {
    /// Returns the answer's JSON. Its bytes are put in `output`.
    fn answer(&mut self, call: &[u8], input: &[u8], output: &mut Vec<u8>) -> Vec<u8> {
        match read_call(call) {
            Ok(call) => {
                call.run(&mut Exchange { state: self, input, output, host: Host::default() })
            }
            Err(failure) => to_json::<()>(Err(failure)),
        }
    }
}

/// An error names the option that is wrong, and not its place in a text that the user never saw.
fn read_call(json: &[u8]) -> Answer<Call> {
    let mut reader = serde_json::Deserializer::from_slice(json);
    serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        let path = error.path().to_string();
        let name = path.rsplit('.').next().unwrap_or_default();
        let message = error.inner().to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        Failure::new(format!("{name}: {message}"))
    })
}
