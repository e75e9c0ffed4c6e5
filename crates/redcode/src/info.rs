//! The `;name`, `;author`, `;date` and `;version` comments.

use tercet_source::{excerpt, is_blank};

use crate::Info;
use crate::report::Reporter;
use crate::token::Place;

/// Where a comment stands, and how it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comment {
    pub(crate) place: Place,
    /// A blank follows its semicolon, as is usual for prose and unusual for `;name`.
    pub(crate) is_spaced: bool,
    pub(crate) is_below_code: bool,
}

/// Of the comments that set one field, the one that was most likely meant to, and the one that does.
#[derive(Debug)]
struct Claims {
    meant: Comment,
    meant_value: String,
    last: Comment,
}

/// What the comments say, and which comments said it.
#[derive(Debug, Default)]
pub(crate) struct InfoComments {
    pub(crate) values: Info,
    name: Option<Claims>,
    author: Option<Claims>,
}

impl InfoComments {
    /// info_comment :: ";" ("name" | "author" | "date" | "version") text
    pub(crate) fn read(&mut self, word: &str, text: &str, comment: Comment) {
        let text = text.trim_start_matches(is_blank);
        let or_default = |default: &str| if text.is_empty() { default } else { text }.to_owned();
        if word.eq_ignore_ascii_case("name") {
            self.values.name = or_default(Info::NO_NAME);
            claim(&mut self.name, text, comment);
        } else if word.eq_ignore_ascii_case("author") {
            self.values.author = or_default(Info::NO_AUTHOR);
            claim(&mut self.author, text, comment);
        } else if word.eq_ignore_ascii_case("date") {
            self.values.date = text.to_owned();
        } else if word.eq_ignore_ascii_case("version") {
            self.values.version = text.to_owned();
        }
    }

    /// The last comment wins, even one that merely starts with the word.
    pub(crate) fn warn_of_prose(&self, report: &mut Reporter) {
        let fields = [
            ("name", &self.name, &self.values.name),
            ("author", &self.author, &self.values.author),
        ];
        for (field, claims, value) in fields {
            let Some(Claims { meant, meant_value, last }) = claims else { continue };
            let is_replaced =
                !meant_value.is_empty() && !meant_value.trim().eq_ignore_ascii_case(value.trim());
            let is_stray = meant.is_spaced && meant.is_below_code;
            if !is_replaced && !is_stray {
                continue;
            }
            let message =
                format!("this comment sets the warrior's {field} to `{}`", excerpt(value));
            let mut warning = report.warning("info-comment", last.place, message);
            if is_replaced {
                warning = warning.with_related(report.span(meant.place), "it replaces this one");
            }
            report.advise(warning.with_help("start an ordinary comment with `;;` or another word"));
        }
    }
}

fn claim(claims: &mut Option<Claims>, value: &str, comment: Comment) {
    if let Some(earlier) = claims {
        let is_likelier = earlier.meant.is_spaced && !comment.is_spaced;
        if !is_likelier && !earlier.meant_value.is_empty() {
            earlier.last = comment;
            return;
        }
    }
    *claims = Some(Claims { meant: comment, meant_value: value.to_owned(), last: comment });
}
