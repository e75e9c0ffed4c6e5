//! The syntax tree. Names are spans. Operators of one level form a flat chain, and so do the arms
//! of an `if`, so the tree is no deeper than the parser's limit on nesting.

use tercet_source::Span;

use crate::ir::Header;

/// A whole program, or an included file, which has only declarations.
#[derive(Default)]
pub(super) struct File {
    pub header: Header,
    /// `resources true;`
    pub resources: Option<Span>,
    pub items: Vec<Item>,
    pub main: Vec<Statement>,
}

pub(super) enum Item {
    Declaration(Declaration),
    Include(String, Span),
    Library(Span),
}

pub(super) struct Declaration {
    pub name: Span,
    /// From the name to the end.
    pub extent: Span,
    pub kind: Declared,
}

pub(super) enum Declared {
    Alias(Alias),
    Constant(Expression),
    Record(Vec<Variable>),
    Frame(Frame),
    Global(Variable),
    /// The file's name, and its bytes once they are loaded.
    Binary(String, Span, Vec<u8>),
    /// Its declaration has a syntax error, so its uses are not checked.
    Broken,
}

impl Declared {
    /// Whether both name the same thing outside the program, as two files or frames may each do.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Alias(own), Self::Alias(other)) => own == other,
            (Self::Binary(.., own), Self::Binary(.., other)) => own == other,
            _ => false,
        }
    }
}

#[derive(PartialEq, Eq)]
pub(super) struct Alias {
    pub export: Export,
    pub library: String,
    pub parameters: Option<u32>,
    pub is_cdecl: bool,
}

#[derive(PartialEq, Eq)]
pub(super) enum Export {
    Same,
    Named(String),
    Ascii,
    Unicode,
}

pub(super) struct Frame {
    pub parameters: Vec<Variable>,
    pub locals: Vec<Variable>,
    pub body: Vec<Statement>,
}

/// A global, a local, a parameter or a field.
pub(super) struct Variable {
    pub element: TypeName,
    pub length: Option<Expression>,
    pub name: Span,
    pub initializer: Option<Initializer>,
}

#[derive(Clone, Copy)]
pub(super) enum TypeName {
    Basic(Basic),
    Record(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basic {
    Byte,
    Char,
    Word,
    Dword,
    Int,
    Ptr,
}

impl Basic {
    pub(super) const NAMES: [(&str, Self); 6] = [
        ("byte", Self::Byte),
        ("char", Self::Char),
        ("word", Self::Word),
        ("dword", Self::Dword),
        ("int", Self::Int),
        ("ptr", Self::Ptr),
    ];

    pub(super) fn from_name(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|&(_, basic)| basic)
    }
}

pub(super) enum Initializer {
    One(Expression),
    List(Vec<Expression>),
}

pub(super) struct Statement {
    pub span: Span,
    pub kind: Action,
}

pub(super) enum Action {
    Assign(Expression, Expression),
    /// `++` adds 1, and `--` adds -1.
    Step(Expression, i32),
    Append(Expression, Vec<Expression>),
    Call(Expression),
    Return(Expression),
    /// Each condition with its arm, and then the `else` arm.
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
    /// Also a `for`, whose last assignment is the last statement of the body.
    While(Expression, Vec<Statement>),
    Loop(Expression, Vec<Statement>),
    Goto(Span),
    Label(Span),
}

pub(super) struct Expression {
    pub span: Span,
    pub kind: Form,
}

pub(super) enum Form {
    Integer(u32),
    Character(char),
    Text(String),
    /// A name, perhaps with dots, and what follows it.
    Path(Span, Box<[Selector]>),
    Call(Span, Vec<Expression>),
    /// `table[i](x)` or `dword[p](x)`.
    CallThrough(Box<Expression>, Vec<Expression>),
    Prefix(Prefix, Box<Expression>),
    /// `byte[address]` and its kin.
    Memory(Basic, Box<Expression>),
    SizeOf(TypeName),
    /// Operations, from left to right.
    Chain(Box<Expression>, Box<[Link]>),
    Parentheses(Box<Expression>),
    /// `[ A + B ]`, which must be constant.
    Brackets(Box<Expression>),
}

pub(super) enum Selector {
    Index(Expression),
    /// The `a.b` of `[i].a.b`.
    Fields(Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefix {
    Negate,
    Not,
    Address,
    Contents,
}

pub(super) enum Link {
    Binary(Operator, Span, Expression),
    Range(Box<[Expression; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
    Xor,
}
