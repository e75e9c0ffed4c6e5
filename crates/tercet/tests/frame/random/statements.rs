//! Random statements. Counters bound the loops, and the first global bounds the backward jumps.

use std::rc::Rc;

use super::declarations::Generator;
use super::tree::Expression::{Number, Read};
use super::tree::Statement::{Assign, If, Step};
use super::tree::*;

impl Generator<'_> {
    /// The statements of a frame or of the main block.
    pub fn body(&mut self, length: u32) -> Block {
        // A compiler may cut a long function into parts.
        let length = if length > 4 && self.one_in(25) { self.between(60..160) } else { length };
        let labels = if self.style.gotos { self.between(0..length / 2 + 1) } else { 0 };
        (self.placed, self.labels) = (0, labels as usize);
        let mut body = self.block(length, 3);
        body.extend((self.placed..self.labels).map(Statement::Label));
        body
    }

    fn block(&mut self, length: u32, depth: u32) -> Block {
        let mut block = Vec::new();
        for _ in 0..length {
            if self.placed < self.labels && self.one_in(5) {
                block.push(Statement::Label(self.placed));
                self.placed += 1;
            }
            match self.between(0..14) {
                0 | 1 if depth > 0 => block.push(self.choice(depth)),
                2 | 3 if depth > 0 => block.extend(self.repetition(depth)),
                4 | 5 if self.labels > 0 => block.push(self.jump()),
                6 if self.one_in(2) => block.extend(self.rotation()),
                _ => block.push(self.special().unwrap_or_else(|| self.assignment())),
            }
        }
        block
    }

    fn inner(&mut self, depth: u32) -> Block {
        let length = self.pick(&[0, 1, 1, 1, 2, 3, 5]);
        self.block(length, depth - 1)
    }

    fn assignment(&mut self) -> Statement {
        let (target, depth) = (self.place(2), self.pick(&[0, 1, 1, 2, 2, 3, 4]));
        match self.between(0..8) {
            0 => Step(target, self.pick(&["++", "--"])),
            1..4 => {
                let operator = self.pick(&["+", "+", "-", "~", "|", "&", "*", "<<", ">>"]);
                Assign(target.clone(), Read(target).with(operator, self.expression(depth)))
            }
            _ => Assign(target, self.expression(depth)),
        }
    }

    /// Copies in a circle, which in a loop become moves that must all happen at once.
    fn rotation(&mut self) -> Block {
        let places: Vec<_> = (0..self.between(3..6)).map(|_| self.place(0)).collect();
        let sources = places.iter().cycle().skip(1);
        places
            .iter()
            .zip(sources)
            .map(|(to, from)| Assign(to.clone(), Read(from.clone())))
            .collect()
    }

    fn special(&mut self) -> Option<Statement> {
        Some(match self.between(0..24) {
            0..3 if self.may_call => Statement::Show(self.expression(3)),
            3 | 4 if self.may_call => Statement::Call(self.call(2)),
            5 | 6 => {
                let target = self.search(2, |ty| matches!(ty, Type::Record(_)))?;
                let source = self.search(2, |ty| *ty == target.ty())?;
                Assign(target, Read(source))
            }
            7 | 8 => {
                let pointer = self.find(|v| matches!(v.role, Role::Pointer(_)))?;
                let Role::Pointer(reach) = pointer.role else { unreachable!() };
                let address = self.pointer(reach, 2, pointer.is_global);
                Assign(Place::Variable(pointer), address)
            }
            9 if self.may_call => Statement::Sort(self.search(1, |ty| {
                matches!(ty, Type::Array(element, ..40) if element.is_scalar() && element.size() == 4)
            })?),
            10..14 => return self.text(),
            _ => return None,
        })
    }

    fn text(&mut self) -> Option<Statement> {
        let text = self.find(|v| v.role == Role::Text)?;
        Some(match self.between(0..4) {
            0 => Statement::SetText(text.clone(), self.piece(&text, 2)),
            1 => Statement::ShowText(text),
            _ => {
                let pieces = (0..self.between(1..4)).map(|_| self.piece(&text, 5)).collect();
                Statement::Append(text, pieces)
            }
        })
    }

    /// The first two kinds are text.
    fn piece(&mut self, target: &Rc<Variable>, kinds: u32) -> Piece {
        match (self.between(0..kinds), self.find(|v| v.role == Role::Text && v.name != target.name))
        {
            (0, Some(other)) => Piece::Text(other),
            (0 | 1, _) => Piece::Literal(
                (0..self.between(0..9)).map(|_| char::from(self.character())).collect(),
            ),
            (2, _) => Piece::Character(self.character()),
            _ => {
                // A call could change the target. The sum is never a `char` or a `ptr`.
                let may_call = std::mem::take(&mut self.may_call);
                let value = self.expression(1).with("+", Number(0));
                self.may_call = may_call;
                Piece::Decimal(value)
            }
        }
    }

    fn choice(&mut self, depth: u32) -> Statement {
        let arms = (0..self.pick(&[1, 1, 1, 2, 4])).map(|_| {
            let size = self.between(0..3);
            let (test, mut body) = (self.condition(size), self.inner(depth));
            if !self.is_main && self.one_in(8) {
                body.push(Statement::Return(self.expression(2)));
            }
            (test, body)
        });
        If(arms.collect(), if self.one_in(2) { self.inner(depth) } else { Vec::new() })
    }

    fn repetition(&mut self, depth: u32) -> Block {
        if self.one_in(3) {
            self.loops += 1;
            let (number, count) =
                (self.loops, self.below(6, 2).with("-", Number(self.between(0..2))));
            return vec![Statement::Loop(number, count, self.inner(depth))];
        }
        let scalar = self.pick(&[Scalar::Int, Scalar::Int, Scalar::Dword, Scalar::Byte]);
        let counter =
            Place::Variable(self.declare(Type::Scalar(scalar), Role::Counter, Initial::None));
        let (value, bound) = (Read(counter.clone()), self.below(6, 2));
        let (start, mut test, step) = match self.between(0..4) {
            0 if scalar == Scalar::Int => {
                (bound, value.with(">", Number(0)), Step(counter.clone(), "--"))
            }
            1 => {
                let step = Assign(counter.clone(), value.clone().with("+", Number(2)));
                (Number(1), value.with("<=", bound), step)
            }
            _ => (Number(0), value.with("<", bound), Step(counter.clone(), "++")),
        };
        if self.one_in(5) {
            test = test.with("&", self.condition(1));
        }
        let (start, mut body) = (Assign(counter, start), self.inner(depth));
        if self.one_in(2) {
            return vec![Statement::For([start, step].into(), test, body)];
        }
        body.push(step);
        vec![start, Statement::While(test, body)]
    }

    fn jump(&mut self) -> Statement {
        let reach = self.pick(&[2, 2, 2, 4, 4, 40]);
        let near =
            self.placed.saturating_sub(reach) as u32..self.labels.min(self.placed + reach) as u32;
        let label = self.between(near) as usize;
        let (mut test, mut body) = (self.condition(1), vec![Statement::Goto(label)]);
        if label < self.placed {
            let fuel = Place::Variable(self.program.globals[0].clone());
            test = Read(fuel.clone()).with(">", Number(0)).with("&", test);
            body.insert(0, Step(fuel, "--"));
        } else if self.one_in(8) {
            return Statement::Goto(label);
        }
        If(vec![(test, body)], Vec::new())
    }
}
