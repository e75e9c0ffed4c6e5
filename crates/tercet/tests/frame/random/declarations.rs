//! Random records, variables and frames.

use std::ops::Range;
use std::rc::Rc;

use rand::Rng;
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;

use super::tree::Expression::Number;
use super::tree::*;

/// The sizes that a pointer may be sure of.
const REACHES: &[u32] = &[1, 2, 4, 4, 4, 16];

/// What a program is made of. Each leaves some things out, because an address that is taken or a
/// call that is made turns optimisations off.
pub struct Style {
    pub pointers: bool,
    pub aggregates: bool,
    pub text: bool,
    pub gotos: bool,
    pub faults: bool,
    /// Few variables give long chains of dependence; many use up the registers.
    pub variables: u32,
}

pub struct Generator<'a> {
    pub random: &'a mut SmallRng,
    pub style: Style,
    /// The finished frames, which the current one may call.
    pub program: Program,
    pub frame: Frame,
    /// What expressions may use.
    pub visible: Vec<Rc<Variable>>,
    pub is_main: bool,
    pub may_call: bool,
    /// How many more calls to itself the frame may hold.
    pub recursions: u32,
    /// The labels below `placed` are behind, and those from there to `labels` are still to come.
    pub placed: usize,
    pub labels: usize,
    pub loops: usize,
}

pub fn program(random: &mut SmallRng) -> Program {
    let style = Style {
        pointers: random.random_bool(0.5),
        aggregates: random.random_bool(0.7),
        text: random.random_bool(0.3),
        gotos: random.random_bool(0.5),
        faults: random.random_bool(0.1),
        variables: *[2, 4, 8, 16].choose(random).unwrap(),
    };
    let mut generator = Generator {
        random,
        style,
        program: Program::default(),
        frame: Frame::default(),
        visible: Vec::new(),
        is_main: true,
        may_call: false,
        recursions: 0,
        placed: 0,
        labels: 0,
        loops: 0,
    };
    generator.globals();
    generator.is_main = false;
    generator.key();
    for _ in 0..generator.between(0..7) {
        generator.subroutine();
    }
    generator.main();
    generator.program
}

impl Generator<'_> {
    pub fn between(&mut self, range: Range<u32>) -> u32 {
        self.random.random_range(range)
    }

    pub fn one_in(&mut self, chances: u32) -> bool {
        self.between(0..chances) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items.choose(self.random).unwrap().clone()
    }

    /// A visible variable that passes the test, by preference a local.
    pub fn find(&mut self, test: impl Fn(&Variable) -> bool) -> Option<Rc<Variable>> {
        let found: Vec<_> = self.visible.iter().filter(|variable| test(variable)).collect();
        let weight = |variable: &&Rc<Variable>| if variable.is_global { 1 } else { 3 };
        found.choose_weighted(self.random, weight).ok().map(|variable| Rc::clone(variable))
    }

    /// Adds a local, or a global in the main block.
    pub fn declare(&mut self, ty: Type, role: Role, initial: Initial) -> Rc<Variable> {
        let is_global = self.is_main;
        let list = if is_global { &mut self.program.globals } else { &mut self.frame.variables };
        let index = list.len();
        let name = format!("{}{index}", if is_global { 'g' } else { 'v' });
        let variable = Rc::new(Variable { name, ty, role, initial, is_global, index });
        list.push(variable.clone());
        self.visible.push(variable.clone());
        variable
    }

    fn scalar(&mut self) -> Type {
        use Scalar::*;
        Type::Scalar(self.pick(&[Byte, Char, Word, Dword, Dword, Int, Int, Int, Int, Ptr]))
    }

    fn ty(&mut self) -> Type {
        if !self.style.aggregates || !self.one_in(3) {
            return self.scalar();
        }
        let record = self.program.records.choose(self.random).cloned().map(Type::Record);
        match (self.between(0..5), record) {
            (0 | 1, Some(record)) => record,
            (2, Some(record)) => Type::Array(record.into(), self.between(1..4)),
            _ => Type::Array(self.scalar().into(), self.between(1..12)),
        }
    }

    /// A number that fits the type.
    fn fitting(&mut self, ty: &Type) -> u32 {
        self.number() & (u32::MAX >> (32 - 8 * ty.size()))
    }

    fn data(&mut self) {
        let ty = self.ty();
        let initial = match &ty {
            _ if self.one_in(4) => Initial::None,
            Type::Scalar(_) => Initial::Value(self.fitting(&ty)),
            Type::Array(element, length) if element.is_scalar() => Initial::List(
                (0..self.between(1..length + 1)).map(|_| self.fitting(element)).collect(),
            ),
            _ => Initial::List(vec![self.between(0..256)]),
        };
        self.declare(ty, Role::Data, initial);
    }

    /// The globals, or the locals of a frame.
    fn variables(&mut self) {
        for _ in 0..self.between(1..self.style.variables + 2) {
            self.data();
        }
        if self.style.aggregates && self.one_in(8) {
            let ty = Type::Array(self.scalar().into(), self.pick(&[33, 130, 1100, 5000, 20_000]));
            self.declare(ty, Role::Data, Initial::None);
        }
        for _ in 0..self.between(0..3) * u32::from(self.style.pointers) {
            let reach = self.pick(REACHES);
            let target = self.find(|v| v.is_global && v.can_be_aliased() && v.ty.size() >= reach);
            let initial = Initial::Address(target.unwrap());
            self.declare(Type::Scalar(Scalar::Ptr), Role::Pointer(reach), initial);
        }
        for _ in 0..self.between(0..3) * u32::from(self.style.text) {
            let ty = Type::Array(Type::Scalar(Scalar::Char).into(), self.pick(&[1, 2, 7, 12, 60]));
            self.declare(ty, Role::Text, Initial::None);
        }
    }

    fn globals(&mut self) {
        for index in 0..self.between(0..4) * u32::from(self.style.aggregates) {
            let fields = (0..self.between(1..6)).map(|_| {
                let ty = self.ty();
                let default = (ty.is_scalar() && self.one_in(2)).then(|| self.fitting(&ty));
                (ty, default)
            });
            let record = Record { name: format!("R{index}"), fields: fields.collect() };
            self.program.records.push(record.into());
        }
        // The first bounds the backward jumps. The next two make sure that there is always a
        // variable to use, and something to point at.
        self.declare(Type::INT, Role::Counter, Initial::Value(40));
        self.declare(Type::INT, Role::Data, Initial::Value(12345));
        if self.style.pointers {
            self.declare(
                Type::Array(Type::INT.into(), 9),
                Role::Data,
                Initial::List(vec![7, 1, 4]),
            );
        }
        self.variables();
    }

    fn finish(&mut self) {
        self.program.frames.push(std::mem::take(&mut self.frame));
        self.visible.clone_from(&self.program.globals);
    }

    /// The frame [`KEY`]. It sees no memory that is being sorted, and it cannot fault.
    fn key(&mut self) {
        self.visible.retain(|v| v.role == Role::Data && v.ty.is_scalar());
        self.declare(Type::INT, Role::Data, Initial::None);
        self.frame.parameters = 1;
        let faults = std::mem::take(&mut self.style.faults);
        self.frame.body = vec![Statement::Return(self.expression(4))];
        self.style.faults = faults;
        self.finish();
    }

    fn subroutine(&mut self) {
        let depth = self.one_in(3).then(|| self.declare(Type::INT, Role::Counter, Initial::None));
        for _ in 0..self.pick(&[0, 1, 1, 2, 2, 3, 4, 6, 12]) {
            let global = self.find(|v| v.is_global && v.role == Role::Data).unwrap();
            let (ty, role) = match self.between(0..5) {
                0 if self.style.pointers => {
                    (Type::Scalar(Scalar::Ptr), Role::Pointer(self.pick(REACHES)))
                }
                1 => (global.ty.clone(), Role::Data),
                _ => (self.scalar(), Role::Data),
            };
            self.declare(ty, role, Initial::None);
        }
        self.frame.parameters = self.frame.variables.len();
        let length = self.pick(&[0, 1, 2, 4, 8, 12]);
        if length > 1 {
            self.variables();
        }
        self.may_call = !self.one_in(3) || depth.is_some();
        let mut body = Vec::new();
        if let Some(depth) = &depth {
            let is_deepest = Expression::of(depth).with("<", Number(1));
            let result = Statement::Return(self.expression(1));
            body.push(Statement::If(vec![(is_deepest, vec![result])], Vec::new()));
            self.recursions = self.between(0..3);
        }
        body.extend(self.body(length));
        if depth.is_some() {
            let (call, other) = (self.call_to(self.program.frames.len(), 1), self.expression(1));
            let operator = self.pick(&["+", "+", "*", "-", "~", "&", "|"]);
            body.push(Statement::Return(match self.between(0..3) {
                0 => call,
                1 => call.with(operator, other),
                _ => other.with(operator, call),
            }));
        } else if !self.one_in(8) {
            // This keeps every local alive to the end.
            let mut result = self.expression(2);
            for local in self.frame.variables.clone() {
                if local.role == Role::Data {
                    let value = Expression::Read(self.scalar_in(Place::Variable(local), 0));
                    result = result.with(self.pick(&["+", "-", "~"]), value);
                }
            }
            body.push(Statement::Return(result));
        }
        self.recursions = 0;
        self.frame.body = body;
        self.finish();
    }

    fn main(&mut self) {
        (self.is_main, self.may_call) = (true, true);
        if self.one_in(2) {
            self.variables();
        }
        let length = self.between(4..16);
        let mut body = self.body(length);
        for frame in 1..self.program.frames.len() {
            body.push(Statement::Show(self.call_to(frame, 1)));
        }
        for global in self.program.globals.clone() {
            match global.role {
                Role::Data | Role::Counter => show_all(Place::Variable(global), &mut body),
                Role::Text => body.push(Statement::ShowText(global)),
                Role::Pointer(_) => {}
            }
        }
        self.frame.body = body;
        self.finish();
    }
}

impl Variable {
    /// Records are left out because their padding has no defined value.
    pub fn can_be_aliased(&self) -> bool {
        let is_plain = matches!(&self.ty, Type::Array(element, _) if element.is_scalar());
        self.role == Role::Data && (is_plain || self.ty.is_scalar())
    }
}

fn show_all(place: Place, body: &mut Block) {
    match place.ty() {
        Type::Scalar(_) => body.push(Statement::Show(Expression::Read(place))),
        Type::Array(_, length) => (0..length.min(4))
            .for_each(|i| show_all(Place::Element(place.clone().into(), Number(i).into()), body)),
        Type::Record(record) => (0..record.fields.len())
            .for_each(|field| show_all(Place::Field(place.clone().into(), field), body)),
    }
}
