//! The WebAssembly module under the npm package and the playground. It only reads calls and writes
//! answers: `exports` carries them, and `web/tercet/src/engine.ts` is the other end.
//!
//! A call is JSON with one key, and may have bytes after it. So may an answer:
//!
//! ```text
//! {"battle": {"warriors": ["jmp 0", "dat 0"], "plan": {"rounds": 3}}}
//! {"ok": {"wins": [3, 0], "ties": 0, ...}}        or        {"error": {"message": "..."}}
//! ```

mod battles;
mod editor;
mod exports;
mod failure;
mod files;
mod plan;
mod stepper;
mod warriors;
mod watch;

use serde::Deserialize;
use serde_json::{Value, json};
use tercet_debugger::Timeline;

use failure::{Answer, Failure};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Call {
    Assemble(warriors::Assemble),
    Battle(battles::Fight),
    Score(battles::Score),
    Sample(battles::Sampling),
    Estimate(battles::Estimation),
    Explain(battles::Explain),
    OpenStepper(stepper::Open),
    Step(stepper::Action),
    // The rest serve the playground.
    Catalogue {},
    Read(files::Read),
    Analyse(editor::Document),
    Inspect(editor::Cursor),
    OpenWatch(watch::Open),
    Watch(watch::Request),
}

/// What lasts from call to call. Each instance of the module has one.
#[derive(Default)]
struct State {
    stepper: Option<Timeline>,
    watch: Option<watch::Watch>,
}

impl State {
    /// Returns the answer's JSON. Its bytes are put in `output`.
    fn answer(&mut self, call: &[u8], input: &[u8], output: &mut Vec<u8>) -> Value {
        match read_call(call).and_then(|call| self.run(call, input, output)) {
            Ok(value) => json!({ "ok": value }),
            Err(failure) => json!({ "error": failure }),
        }
    }

    fn run(&mut self, call: Call, input: &[u8], output: &mut Vec<u8>) -> Answer {
        let unopened = || Failure::new("no battle is open");
        match call {
            Call::Assemble(call) => call.run(input),
            Call::Battle(call) => call.run(),
            Call::Score(call) => call.run(),
            Call::Sample(call) => call.run(),
            Call::Estimate(call) => call.run(),
            Call::Explain(call) => call.run(),
            Call::OpenStepper(call) => Ok(stepper::state(self.stepper.insert(call.run()?))),
            Call::Step(action) => Ok(action.run(self.stepper.as_mut().ok_or_else(unopened)?)),
            Call::Catalogue {} => Ok(files::catalogue()),
            Call::Read(call) => call.run(input),
            Call::Analyse(document) => document.analyse(),
            Call::Inspect(cursor) => cursor.inspect(),
            Call::OpenWatch(call) => Ok(self.watch.insert(call.run()?).overview()),
            Call::Watch(request) => {
                Ok(self.watch.as_mut().ok_or_else(unopened)?.serve(&request, output))
            }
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
