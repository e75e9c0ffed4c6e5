//! A program as a tree, with the types and layouts that the reference gives.

use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Scalar {
    Byte,
    Char,
    Word,
    Dword,
    Int,
    Ptr,
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Scalar(Scalar),
    Array(Rc<Type>, u32),
    Record(Rc<Record>),
}

#[derive(PartialEq)]
pub struct Record {
    pub name: String,
    /// Each type, and its default.
    pub fields: Vec<(Type, Option<u32>)>,
}

impl Type {
    pub const INT: Self = Self::Scalar(Scalar::Int);

    fn alignment(&self) -> u32 {
        match self {
            Self::Scalar(_) => self.size(),
            Self::Array(element, _) => element.alignment(),
            Self::Record(record) => record.fields.iter().map(|f| f.0.alignment()).max().unwrap(),
        }
    }

    pub fn size(&self) -> u32 {
        match self {
            Self::Scalar(Scalar::Byte | Scalar::Char) => 1,
            Self::Scalar(Scalar::Word) => 2,
            Self::Scalar(_) => 4,
            Self::Array(element, length) => element.size() * length,
            Self::Record(record) => {
                let last = record.fields.len() - 1;
                let end = record.offset(last) + record.fields[last].0.size();
                end.next_multiple_of(self.alignment())
            }
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Scalar(_))
    }
}

impl Record {
    pub fn offset(&self, field: usize) -> u32 {
        let Some(before) = field.checked_sub(1) else { return 0 };
        let end = self.offset(before) + self.fields[before].0.size();
        end.next_multiple_of(self.fields[field].0.alignment())
    }
}

/// What the generator may do with a variable, so that no result depends on an address.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Data,
    /// Only the loop or the recursion that it bounds changes it.
    Counter,
    /// It points at this many bytes or more.
    Pointer(u32),
    /// A char array that only `:=` and `#` change.
    Text,
}

pub enum Initial {
    None,
    Value(u32),
    List(Vec<u32>),
    Address(Rc<Variable>),
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub role: Role,
    pub initial: Initial,
    pub is_global: bool,
    /// Its position among the globals, or among its frame's parameters and locals.
    pub index: usize,
}

#[derive(Clone)]
pub enum Place {
    Variable(Rc<Variable>),
    Field(Box<Place>, usize),
    Element(Box<Place>, Box<Expression>),
    /// `p[i]`
    ByteOf(Rc<Variable>, Box<Expression>),
    /// `^p`
    Behind(Rc<Variable>),
    /// `word[e]`
    Memory(Scalar, Box<Expression>),
}

impl Place {
    pub fn ty(&self) -> Type {
        match self {
            Self::Variable(variable) => variable.ty.clone(),
            Self::Field(whole, _) | Self::Element(whole, _) => match (whole.ty(), self) {
                (Type::Record(record), Self::Field(_, field)) => record.fields[*field].0.clone(),
                (Type::Array(element, _), _) => (*element).clone(),
                _ => unreachable!("a scalar has no parts"),
            },
            Self::ByteOf(..) => Type::Scalar(Scalar::Byte),
            Self::Behind(_) => Type::INT,
            Self::Memory(scalar, _) => Type::Scalar(*scalar),
        }
    }
}

#[derive(Clone)]
pub enum Expression {
    Number(u32),
    Character(u8),
    SizeOf(Rc<Variable>),
    /// The value of a scalar, or the address of anything else.
    Read(Place),
    Address(Place),
    Prefix(char, Box<Expression>),
    Binary(Box<Expression>, &'static str, Box<Expression>),
    /// The value, and its bounds.
    Range(Box<[Expression; 3]>),
    Call(usize, Vec<Expression>),
}

pub const BOOLOPS: &[&str] = &["&", "|", "~"];
pub const RELOPS: &[&str] = &["=", "==", "!=", "<>", "~=", "<", ">", "<=", "=<", ">=", "=>"];

impl Expression {
    pub fn of(variable: &Rc<Variable>) -> Self {
        Self::Read(Place::Variable(variable.clone()))
    }

    pub fn with(self, operator: &'static str, right: Self) -> Self {
        Self::Binary(self.into(), operator, right.into())
    }

    pub fn is_unsigned(&self) -> bool {
        match self {
            Self::Number(number) => *number > 0x7FFF_FFFF,
            Self::Read(place) => matches!(place.ty(), Type::Scalar(Scalar::Dword | Scalar::Ptr)),
            Self::Address(_) => true,
            Self::Prefix('-', left) | Self::Binary(left, "<<" | ">>", _) => left.is_unsigned(),
            Self::Binary(left, operator, right) if !RELOPS.contains(operator) => {
                left.is_unsigned() || right.is_unsigned()
            }
            _ => false,
        }
    }
}

#[derive(Clone)]
pub enum Piece {
    Literal(String),
    Text(Rc<Variable>),
    Character(u8),
    Decimal(Expression),
}

pub type Block = Vec<Statement>;

#[derive(Clone)]
pub enum Statement {
    Assign(Place, Expression),
    /// `++` or `--`
    Step(Place, &'static str),
    SetText(Rc<Variable>, Piece),
    Append(Rc<Variable>, Vec<Piece>),
    Call(Expression),
    Show(Expression),
    ShowText(Rc<Variable>),
    /// Calls `qsort` on 32-bit elements, to order them by [`KEY`] and then as `int`.
    Sort(Place),
    If(Vec<(Expression, Block)>, Block),
    While(Expression, Block),
    For(Box<[Statement; 2]>, Expression, Block),
    /// It has a number that is unique in its frame.
    Loop(usize, Expression, Block),
    Label(usize),
    Goto(usize),
    Return(Expression),
}

impl Statement {
    fn blocks(&self) -> Vec<&Block> {
        match self {
            Self::If(arms, other) => arms.iter().map(|arm| &arm.1).chain([other]).collect(),
            Self::While(_, body) | Self::For(.., body) | Self::Loop(.., body) => vec![body],
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match self {
            Self::If(arms, other) => arms.iter_mut().map(|arm| &mut arm.1).chain([other]).collect(),
            Self::While(_, body) | Self::For(.., body) | Self::Loop(.., body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// Whether the test holds for it or for anything inside it.
    fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.blocks().into_iter().flatten().any(|inner| inner.any(test))
    }

    pub fn holds(&self, label: usize) -> bool {
        self.any(&|statement| matches!(statement, Self::Label(found) if *found == label))
    }
}

#[derive(Clone, Default)]
pub struct Frame {
    pub parameters: usize,
    /// The parameters, and then the locals.
    pub variables: Vec<Rc<Variable>>,
    pub body: Block,
}

impl Frame {
    pub fn has_its_labels(&self) -> bool {
        let is_missing = |label| !self.body.iter().any(|statement| statement.holds(label));
        let is_lost = |goto: &Statement| matches!(goto, Statement::Goto(to) if is_missing(*to));
        !self.body.iter().any(|statement| statement.any(&is_lost))
    }
}

/// The frame that gives the sort key of its one parameter. It changes nothing.
pub const KEY: usize = 0;

#[derive(Clone, Default)]
pub struct Program {
    pub records: Vec<Rc<Record>>,
    pub globals: Vec<Rc<Variable>>,
    /// The last is the main block.
    pub frames: Vec<Frame>,
}
