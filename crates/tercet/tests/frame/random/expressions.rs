//! Random expressions and places.

use rand::Rng;

use super::declarations::Generator;
use super::tree::Expression::{Address, Number, Prefix, Read};
use super::tree::*;

const EDGES: &[u32] = &[0, 1, 0x7F, 0x80, 0xFF, 0xFFFF, 0x7FFF_FFFF, 0x8000_0000, u32::MAX];

impl Generator<'_> {
    pub fn number(&mut self) -> u32 {
        match self.between(0..8) {
            0 => self.pick(EDGES),
            1 => 1 << self.between(0..32),
            2 => (1u32 << self.between(0..32)).wrapping_add_signed(self.pick(&[-1, 1])),
            3 => self.random.random(),
            4 => self.random.random::<u32>() >> self.between(0..32),
            _ => self.between(0..13),
        }
    }

    pub fn character(&mut self) -> u8 {
        self.between(32..127) as u8
    }

    /// A constant with this value, and perhaps its negative.
    fn signed(&mut self, number: u32) -> Expression {
        if self.one_in(4) { Prefix('-', Number(number).into()) } else { Number(number) }
    }

    fn constant(&mut self) -> Expression {
        match self.between(0..30) {
            0 => Expression::Character(self.character()),
            1 => Expression::SizeOf(self.find(|_| true).unwrap()),
            2 => Prefix('-', Number(0x7FFF_FFFF).into()).with("-", Number(1)),
            _ => {
                let number = self.number();
                self.signed(number)
            }
        }
    }

    fn leaf(&mut self, depth: u32) -> Expression {
        match self.between(0..10) {
            0 | 1 => self.constant(),
            2 => match self.find(|v| v.role == Role::Counter) {
                Some(counter) => Expression::of(&counter),
                None => self.constant(),
            },
            _ => Read(self.place(depth)),
        }
    }

    pub fn expression(&mut self, depth: u32) -> Expression {
        let Some(inner) = depth.checked_sub(1) else { return self.leaf(0) };
        let operator = match self.between(0..24) {
            0..4 => return self.leaf(inner),
            4 => return Prefix(self.pick(&['-', '-', '!']), self.expression(inner).into()),
            5 | 6 => return self.condition(inner),
            7 | 8 if self.may_call => return self.call(inner),
            9..12 => {
                let (left, operator) = (self.expression(inner), self.pick(&["/", "%"]));
                return left.with(operator, self.divisor(inner));
            }
            12..14 => self.pick(&["<<", ">>"]),
            14..17 => self.pick(BOOLOPS),
            _ => self.pick(&["+", "+", "-", "-", "*"]),
        };
        let left = self.expression(inner);
        left.with(operator, if self.one_in(3) { self.constant() } else { self.expression(inner) })
    }

    fn divisor(&mut self, depth: u32) -> Expression {
        match self.between(0..8) {
            0 if self.style.faults => self.expression(depth),
            0..3 => self.expression(depth).with("|", Number(1)),
            3 => Prefix('-', Number(1).into()).with("-", self.condition(0)),
            _ => {
                let number = self.number().max(1);
                self.signed(number)
            }
        }
    }

    pub fn condition(&mut self, depth: u32) -> Expression {
        match self.between(0..10) {
            0 => self.expression(depth).with("&", Number(1 << self.between(0..4))),
            1 => {
                Expression::Range([self.expression(depth), self.constant(), self.constant()].into())
            }
            2 => Expression::Range([(); 3].map(|()| self.expression(depth)).into()),
            3 | 4 if depth > 0 => {
                self.condition(depth - 1).with(self.pick(BOOLOPS), self.condition(depth - 1))
            }
            5 if depth > 0 => Prefix('!', self.condition(depth - 1).into()),
            6 => self.expression(depth).with(self.pick(RELOPS), Number(0)),
            _ => self.expression(depth).with(self.pick(RELOPS), self.expression(depth)),
        }
    }

    /// A value from 0 to just below the limit.
    pub fn below(&mut self, limit: u32, depth: u32) -> Expression {
        match self.between(0..4) {
            0 if depth > 0 => {
                self.expression(depth - 1).with("&", Number(0xFFFF)).with("%", Number(limit))
            }
            1 if depth > 0 => {
                self.expression(depth - 1).with("&", Number((1 << limit.ilog2()) - 1))
            }
            _ => Number(self.between(0..limit)),
        }
    }

    /// An index that is very likely in range. The evaluator checks it.
    fn index(&mut self, length: u32, depth: u32) -> Expression {
        match self.find(|v| v.role == Role::Counter && v.name != "g0") {
            Some(counter) if length > 7 && self.one_in(2) => {
                Expression::of(&counter).with("+", Number(self.between(0..3)))
            }
            _ => self.below(length, depth),
        }
    }

    /// A field or an element.
    fn part(&mut self, whole: Place, depth: u32) -> Place {
        match whole.ty() {
            Type::Scalar(_) => whole,
            Type::Array(_, length) => {
                Place::Element(whole.into(), self.index(length, depth).into())
            }
            Type::Record(record) => {
                Place::Field(whole.into(), self.between(0..record.fields.len() as u32) as usize)
            }
        }
    }

    pub fn scalar_in(&mut self, mut place: Place, depth: u32) -> Place {
        while !place.ty().is_scalar() {
            place = self.part(place, depth);
        }
        place
    }

    /// A variable or a part of one, if one whose type passes the test is soon found.
    pub fn search(&mut self, depth: u32, test: impl Fn(&Type) -> bool) -> Option<Place> {
        (0..20).find_map(|_| {
            let mut place = Place::Variable(self.find(|v| v.role == Role::Data)?);
            while !test(&place.ty()) && !place.ty().is_scalar() {
                place = self.part(place, depth);
            }
            test(&place.ty()).then_some(place)
        })
    }

    /// A scalar that may be read and written.
    pub fn place(&mut self, depth: u32) -> Place {
        if self.one_in(5)
            && let Some(pointer) = self.find(|v| matches!(v.role, Role::Pointer(_)))
            && let Role::Pointer(reach) = pointer.role
        {
            let scalar = self.pick(&[Scalar::Byte, Scalar::Word, Scalar::Dword, Scalar::Int]);
            let size = Type::Scalar(scalar).size();
            return match self.between(0..4) {
                0 if reach >= 4 => Place::Behind(pointer),
                1 | 2 if reach >= size => {
                    Place::Memory(scalar, self.pointer(size, depth, false).into())
                }
                _ => Place::ByteOf(pointer, self.below(reach, depth).into()),
            };
        }
        let variable = self.find(|v| v.role == Role::Data).unwrap();
        self.scalar_in(Place::Variable(variable), depth)
    }

    /// The address of this many bytes or more. A lasting one is in a global.
    pub fn pointer(&mut self, reach: u32, depth: u32, is_lasting: bool) -> Expression {
        let size = |variable: &Variable| match variable.role {
            Role::Pointer(size) => size,
            _ if variable.can_be_aliased() => variable.ty.size(),
            _ => 0,
        };
        let variable = self.find(|v| size(v) >= reach && (v.is_global || !is_lasting)).unwrap();
        let (spare, place) = (size(&variable) - reach, Place::Variable(variable.clone()));
        let start = match &variable.ty {
            Type::Array(element, _) if self.one_in(2) => {
                let index = self.below(spare / element.size() + 1, depth);
                return Address(Place::Element(place.into(), index.into()));
            }
            Type::Scalar(_) if variable.role == Role::Data => Address(place),
            _ => Read(place),
        };
        if spare == 0 { start } else { start.with("+", self.below(spare + 1, depth)) }
    }

    pub fn call(&mut self, depth: u32) -> Expression {
        let mut frame = self.program.frames.len();
        if self.recursions > 0 && self.one_in(2) {
            self.recursions -= 1;
        } else {
            frame = self.between(0..frame as u32) as usize;
        }
        self.call_to(frame, depth)
    }

    pub fn call_to(&mut self, index: usize, depth: u32) -> Expression {
        let is_recursive = index == self.program.frames.len();
        let frame = self.program.frames.get(index).unwrap_or(&self.frame);
        let parameters = frame.variables[..frame.parameters].to_vec();
        let depth = depth.min(if parameters.len() > 3 { 1 } else { 2 });
        let arguments = parameters.iter().map(|parameter| match parameter.role {
            Role::Counter if is_recursive => {
                Expression::of(parameter).with("-", Number(self.between(1..3)))
            }
            Role::Counter => self.below(5, depth),
            Role::Pointer(reach) => self.pointer(reach, depth, false),
            _ if parameter.ty.is_scalar() => self.expression(depth),
            _ => Expression::of(
                &self.find(|v| v.role == Role::Data && v.ty == parameter.ty).unwrap(),
            ),
        });
        Expression::Call(index, arguments.collect())
    }
}
