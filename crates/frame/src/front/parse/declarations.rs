//! The program's outline, and everything that it declares.

use tercet_source::{Diagnostic, Span, excerpt};

use super::super::ast::*;
use super::super::lex::Token;
use super::{Parsed, Parser};

const DIRECTIVES: [&str; 8] =
    ["alias", "const", "type", "frame", "include", "library", "binary", "enum"];

impl Parser<'_> {
    /// program: header [`resources` bool `;`] declaration* `begin` statement* `end.`
    pub(super) fn program(&mut self) {
        let lacks_header =
            DIRECTIVES.contains(&self.peek(0)) || Basic::from_name(self.peek(0)).is_some();
        if self.header().is_err() && !lacks_header {
            self.recover();
        }
        if self.is("resources") && self.resources().is_err() {
            self.recover();
        }
        self.declarations();
        if self.expect("begin").is_err() && self.token() == Token::End {
            return;
        }
        self.file.main = self.statements();
        while self.is("}") {
            self.report(Diagnostic::error("syntax", self.span(), "this `}` closes nothing"));
            self.bump();
            let more = self.statements();
            self.file.main.extend(more);
        }
        let is_closed = self.is("end") && self.peek(1) == "." && self.eat("end") && self.eat(".")
            || self.expect("end.").is_ok();
        if is_closed && self.token() != Token::End {
            self.expected("nothing after `end.`");
        }
    }

    /// file: declaration*
    pub(super) fn included_file(&mut self) {
        self.declarations();
        if self.token() != Token::End {
            self.expected("a declaration, which is all that an included file can have");
        }
    }

    /// header: `application` [text `,`] [`(` integer `.` integer `)` `,`] (`GUI` | `CUI` | `Console`) `;`
    fn header(&mut self) -> Parsed<()> {
        self.expect("application")?;
        if self.token() == Token::Text {
            self.file.header.title = Some(self.string("the title")?);
            self.expect(",")?;
        }
        if self.eat("(") {
            let (start, major) = (self.span(), self.version_part()?);
            self.expect(".")?;
            let version = (major, self.version_part()?);
            self.file.header.version = Some(version);
            if !((3, 10)..=(10, 0)).contains(&version) {
                let warning = Diagnostic::warning(
                    "subsystem-version",
                    start.to(self.previous),
                    "Windows may refuse to load this subsystem version",
                );
                self.report(warning.with_help("it is the oldest Windows that the program needs, from 3.10 to 10.0, and not the program's own version"));
            }
            self.expect(")")?;
            self.expect(",")?;
        }
        self.file.header.is_gui = self.eat("GUI");
        if !(self.file.header.is_gui || self.eat("CUI") || self.eat("Console")) {
            return Err(
                self.expected_one_of("`GUI`, `CUI` or `Console`", &["GUI", "CUI", "Console"])
            );
        }
        self.semicolon()
    }

    fn version_part(&mut self) -> Parsed<u16> {
        u16::try_from(self.integer()?).map_err(|_| {
            self.report(Diagnostic::error(
                "invalid-number",
                self.previous,
                "a version number is at most 65535",
            ))
        })
    }

    fn resources(&mut self) -> Parsed<()> {
        let start = self.bump();
        if self.eat("true") {
            self.file.resources = Some(start.to(self.previous));
        } else if !self.eat("false") {
            return Err(self.expected_one_of("`true` or `false`", &["true", "false"]));
        }
        self.semicolon()
    }

    /// `BEGIN` is taken for a slip, unless it has been declared as a type.
    fn is_begin(&self) -> bool {
        let word = self.peek(0);
        let declares = |item: &Item| matches!(item, Item::Declaration(known) if &self.text[known.name.range()] == word);
        word == "begin"
            || word.eq_ignore_ascii_case("begin") && !self.file.items.iter().any(declares)
    }

    fn declarations(&mut self) {
        while self.token() != Token::End && !self.is_begin() && !self.is("end.") {
            let start = self.span();
            if self.declaration().is_err() {
                self.recover();
                if self.span() == start {
                    self.bump();
                }
            }
        }
    }

    /// declaration: alias | const | type | frame | include | library | binary | enum | variable `;`
    fn declaration(&mut self) -> Parsed<()> {
        let (word, start) = (self.peek(0), self.span());
        if !DIRECTIVES.contains(&word) {
            if self.is_name() && self.tokens[1].0 == Token::Text {
                return Err(self.expected_one_of("a declaration", &DIRECTIVES));
            }
            let variable = self.variable("a declaration or `begin`", false)?;
            self.declare(variable.name, Declared::Global(variable));
            return self.semicolon();
        }
        self.bump();
        match word {
            "alias" => self.named("the alias's name", Self::alias)?,
            "const" => self.named("the constant's name", |parser| {
                parser.expect("=").and_then(|()| parser.expression()).map(Declared::Constant)
            })?,
            "frame" => self.named("the frame's name", Self::frame)?,
            "binary" => self.binary()?,
            "include" => {
                let path = self.string("the file's name")?;
                self.file.items.push(Item::Include(path, start.to(self.previous)));
            }
            "library" => {
                let name = self.name("the library's name")?;
                self.file.items.push(Item::Library(name));
            }
            _ => {
                if word == "type" {
                    self.named("the type's name", Self::record)?
                } else {
                    self.enumeration()?
                }
                self.eat(";");
                return Ok(());
            }
        }
        self.semicolon()
    }

    /// Reads a name and what it stands for. The name is declared even if the rest is wrong.
    fn named(
        &mut self,
        what: &str,
        rest: impl FnOnce(&mut Self) -> Parsed<Declared>,
    ) -> Parsed<()> {
        let name = self.name(what)?;
        let (kind, result) =
            rest(self).map_or_else(|error| (Declared::Broken, Err(error)), |kind| (kind, Ok(())));
        self.declare(name, kind);
        result
    }

    fn declare(&mut self, name: Span, kind: Declared) {
        // An unfinished frame goes on up to whatever ended it.
        let is_open =
            matches!(kind, Declared::Frame(_)) && &self.text[self.previous.range()] != "end";
        let extent =
            Span { end: if is_open { self.span().start } else { self.previous.end }, ..name };
        self.file.items.push(Item::Declaration(Declaration { name, extent, kind }));
    }

    /// alias: [`for` string | `ascii` | `unicode`] `in` string [`paramcount` `=` integer] [`restorestack`]
    fn alias(&mut self) -> Parsed<Declared> {
        let export = match () {
            () if self.eat("for") => Export::Named(self.link_name("the export's name")?),
            () if self.eat("ascii") => Export::Ascii,
            () if self.eat("unicode") => Export::Unicode,
            () => Export::Same,
        };
        if !self.eat("in") {
            return Err(
                self.expected_one_of("`in` and the DLL's name", &["in", "ascii", "unicode", "for"])
            );
        }
        let (library, mut parameters) = (self.link_name("the DLL's name")?, None);
        if self.eat("paramcount") {
            self.expect("=")?;
            parameters = Some(self.integer()?);
        }
        Ok(Declared::Alias(Alias {
            export,
            library,
            parameters,
            is_cdecl: self.eat("restorestack"),
        }))
    }

    /// A name that goes in an executable's import table.
    fn link_name(&mut self, what: &str) -> Parsed<String> {
        let name = self.string(what)?;
        if name.is_empty() || name.len() > 4096 || name.contains(char::is_control) {
            return Err(self.report(Diagnostic::error(
                "invalid-import",
                self.previous,
                format!("`{}` cannot be {what}", excerpt(&name)),
            )));
        }
        Ok(name)
    }

    /// binary: `binary` identifier `,` text
    pub(super) fn binary(&mut self) -> Parsed<()> {
        self.named("the binary's name", |parser| {
            parser.expect(",")?;
            Ok(Declared::Binary(parser.string("the file's name")?, parser.previous, Vec::new()))
        })
    }

    /// enum: `{` identifier {`,` identifier} `}`
    fn enumeration(&mut self) -> Parsed<()> {
        self.expect("{")?;
        let names =
            self.list("}", |parser| parser.name("a name")).inspect_err(|_| self.leave_braces())?;
        for (value, name) in (0..).zip(names) {
            self.declare(
                name,
                Declared::Constant(Expression { span: name, kind: Form::Integer(value) }),
            );
        }
        Ok(())
    }

    /// After an error inside `{ }`, skips up to the `}`, and leaves a `;` for recovery to stop at.
    fn leave_braces(&mut self) {
        while !matches!(self.peek(0), "" | "}" | "begin" | ";") {
            self.bump();
        }
        if self.is("}") && self.peek(1) == ";" {
            self.bump();
        }
    }

    /// record: `{` (variable `;`)+ `}`
    fn record(&mut self) -> Parsed<Declared> {
        self.expect("{")?;
        let (mut fields, mut is_whole) = (Vec::new(), true);
        while !matches!(self.peek(0), "" | "}" | "begin" | "end" | "end.")
            || fields.is_empty() && is_whole
        {
            let field = self
                .variable("a field", true)
                .map(|field| fields.push(field))
                .and_then(|()| self.semicolon());
            if field.is_err() {
                is_whole = false;
                self.recover();
            }
        }
        let closed = self.expect("}");
        if self.diagnostics.is_muted() {
            return Ok(Declared::Record(fields));
        }
        closed?;
        Ok(if is_whole { Declared::Record(fields) } else { Declared::Broken })
    }

    /// frame: `(` [parameter {`,` parameter}] `)` `;` (variable `;`)* `begin` statement* `end`
    fn frame(&mut self) -> Parsed<Declared> {
        let parameters = self
            .expect("(")
            .and_then(|()| self.list(")", |parser| parser.typed_name("a parameter", false)));
        let mut is_whole = parameters.is_ok() && self.semicolon().is_ok();
        if !is_whole {
            self.recover();
        }
        let mut locals = Vec::new();
        while !matches!(self.peek(0), "" | "}" | "end" | "end.") && !self.is_begin() {
            let local = self
                .variable("a local or `begin`", false)
                .map(|local| locals.push(local))
                .and_then(|()| self.semicolon());
            if local.is_err() {
                is_whole = false;
                self.recover();
            }
        }
        is_whole &= self.expect("begin").is_ok();
        let body = self.statements();
        let closed = self.expect("end");
        if self.diagnostics.is_muted() {
            let parameters = parameters.unwrap_or_default();
            return Ok(Declared::Frame(Frame { parameters, locals, body }));
        }
        closed?;
        Ok(match parameters {
            Ok(parameters) if is_whole => Declared::Frame(Frame { parameters, locals, body }),
            _ => Declared::Broken,
        })
    }

    /// variable: type identifier [`=` (constant | `{` constant {`,` constant} `}`)]
    fn variable(&mut self, what: &str, is_field: bool) -> Parsed<Variable> {
        let mut variable = self.typed_name(what, is_field)?;
        if self.is(":=") {
            self.expected("`=` before an initial value");
        }
        if self.eat("=") || self.eat(":=") {
            variable.initializer = Some(match self.eat("{") {
                true => Initializer::List(
                    self.list("}", Self::expression).inspect_err(|_| self.leave_braces())?,
                ),
                false => Initializer::One(self.expression()?),
            });
        }
        Ok(variable)
    }

    /// type [`[` constant `]`] identifier
    fn typed_name(&mut self, what: &str, is_field: bool) -> Parsed<Variable> {
        let (element, mut length) = (self.type_name(what)?, None);
        if self.eat("[") {
            length = Some(self.expression()?);
            self.expect("]")?;
        }
        // A field is only ever named after a dot, so it may be any word.
        let name = if is_field && self.token() == Token::Word {
            self.bump()
        } else {
            self.name("a name")?
        };
        if self.is("[") {
            let error =
                Diagnostic::error("syntax", self.span(), "an array's length follows its type");
            return Err(self.report(error.with_help("write it as in `int[10] numbers;`")));
        }
        Ok(Variable { element, length, name, initializer: None })
    }

    pub(super) fn type_name(&mut self, what: &str) -> Parsed<TypeName> {
        match Basic::from_name(self.peek(0)) {
            Some(basic) => {
                self.bump();
                Ok(TypeName::Basic(basic))
            }
            None => self.name(what).map(TypeName::Record),
        }
    }
}
