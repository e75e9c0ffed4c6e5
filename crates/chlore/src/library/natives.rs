//! Every native routine, by the name that `invoke` knows it by.

use super::format::Conversion::{self, Decimal};
use super::format::Type::{C, I, L, S, Uc, Ui, Us};
use super::unix::files::{self, Ending};
use super::unix::streams::Stream;
use super::unix::{sockets, watch};
use super::{Library, allocation, console, errors, locale, math, strings};
use crate::fault::Fault;
use crate::machine::Machine;

type Run = fn(&mut Library, &mut Machine) -> Result<(), Fault>;

pub(crate) struct Native {
    pub name: &'static str,
    /// The cells that it pops and pushes, always exactly. `None` if its format string decides.
    pub effect: Option<(u8, u8)>,
    /// With a known effect, it looks at no other cell. It changes no register but 0.
    pub run: Run,
}

pub(crate) fn native(name: &[u8]) -> Option<&'static Native> {
    NATIVES.iter().find(|native| native.name.as_bytes() == name)
}

const fn fixed(name: &'static str, pops: u8, pushes: u8, run: Run) -> Native {
    Native { name, effect: Some((pops, pushes)), run }
}

const fn variadic(name: &'static str, run: Run) -> Native {
    Native { name, effect: None, run }
}

pub(super) static NATIVES: &[Native] = &[
    fixed("put_c", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(C))),
    fixed("put_s", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(S))),
    fixed("put_i", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(I))),
    fixed("put_l", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(L))),
    fixed("put_uc", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(Uc))),
    fixed("put_us", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(Us))),
    fixed("put_ui", 1, 0, |l, m| console::put(l, m, Stream::Out, Decimal(Ui))),
    fixed("put_char", 1, 0, |l, m| console::put(l, m, Stream::Out, Conversion::Character)),
    fixed("put_p", 1, 0, |l, m| console::put(l, m, Stream::Out, Conversion::Pointer)),
    fixed("print_str", 1, 0, |l, m| console::put(l, m, Stream::Out, Conversion::String)),
    fixed("print_n_str", 2, 0, |l, m| console::put_within(l, m, Stream::Out)),
    variadic("print_fmt", |l, m| console::put_formatted(l, m, Stream::Out)),
    fixed("put_c_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(C))),
    fixed("put_s_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(S))),
    fixed("put_i_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(I))),
    fixed("put_l_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(L))),
    fixed("put_uc_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(Uc))),
    fixed("put_us_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(Us))),
    fixed("put_ui_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Decimal(Ui))),
    fixed("put_char_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Conversion::Character)),
    fixed("put_p_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Conversion::Pointer)),
    fixed("print_str_err", 1, 0, |l, m| console::put(l, m, Stream::Err, Conversion::String)),
    fixed("print_n_str_err", 2, 0, |l, m| console::put_within(l, m, Stream::Err)),
    variadic("print_fmt_err", |l, m| console::put_formatted(l, m, Stream::Err)),
    fixed("scanin_char", 0, 1, console::get_character),
    fixed("scanin_c", 0, 1, |l, m| console::get_number(l, m, C)),
    fixed("scanin_s", 0, 1, |l, m| console::get_number(l, m, S)),
    fixed("scanin_i", 0, 1, |l, m| console::get_number(l, m, I)),
    fixed("scanin_l", 0, 1, |l, m| console::get_number(l, m, L)),
    fixed("scanin_uc", 0, 1, |l, m| console::get_number(l, m, Uc)),
    fixed("scanin_us", 0, 1, |l, m| console::get_number(l, m, Us)),
    fixed("scanin_ui", 0, 1, |l, m| console::get_number(l, m, Ui)),
    fixed("scanin_str", 2, 0, console::get_line),
    fixed("get_argc", 0, 1, console::argument_count),
    fixed("get_argv", 3, 0, console::copy_argument),
    fixed("open_file", 2, 1, files::open),
    fixed("close_file", 1, 0, files::close),
    fixed("read_file", 3, 0, |l, m| files::read(l, m, Ending::Bare)),
    fixed("readstr_file", 3, 0, |l, m| files::read(l, m, Ending::Zero)),
    fixed("wreadstr_file", 3, 0, |l, m| files::read(l, m, Ending::Zero)),
    fixed("readchar_file", 1, 1, files::read_character),
    fixed("write_file", 3, 0, files::write),
    fixed("writestr_file", 3, 0, files::write_string),
    fixed("wwritestr_file", 3, 0, files::write_string),
    fixed("writechar_file", 2, 0, files::write_character),
    fixed("remove_file", 1, 1, files::remove),
    fixed("rename_file", 2, 1, files::rename),
    fixed("lseek_file", 3, 0, files::seek),
    fixed("aseg", 1, 1, allocation::allocate),
    fixed("aaseg", 2, 1, allocation::allocate_aligned),
    fixed("rseg", 2, 1, allocation::resize),
    fixed("arseg", 3, 1, allocation::resize_aligned),
    fixed("flush", 1, 0, allocation::free),
    fixed("ph_clean", 0, 0, allocation::free_all),
    fixed("str_len", 1, 1, strings::length),
    fixed("byte_count", 1, 1, strings::length),
    fixed("cmp_str", 2, 1, strings::compare),
    fixed("cmp_n_str", 3, 1, strings::compare_within),
    fixed("chr_str", 2, 1, strings::find),
    fixed("chr_n_str", 3, 1, strings::find_within),
    fixed("cpy_str", 3, 0, strings::copy_string),
    fixed("wcmp_str", 2, 1, strings::compare),
    fixed("wcmp_n_str", 3, 1, strings::compare_within),
    fixed("wchr_str", 2, 1, strings::find),
    fixed("wchr_n_str", 3, 1, strings::find_within),
    fixed("wcpy_str", 3, 0, strings::copy_string),
    fixed("cpy_mem", 3, 0, strings::copy_memory),
    fixed("set_mem", 3, 0, strings::set_memory),
    fixed("cmp_mem", 3, 1, strings::compare_memory),
    fixed("is_space", 1, 1, strings::is_space),
    fixed("next_char", 1, 1, strings::next_character),
    fixed("sqroot", 1, 1, math::square_root),
    fixed("power", 2, 1, math::power),
    fixed("get_errn", 0, 1, errors::number),
    fixed("perr", 1, 0, errors::print),
    fixed("str_err", 2, 0, errors::copy_text),
    fixed("create_socket", 3, 1, sockets::create),
    fixed("sock_connect", 7, 0, sockets::connect),
    fixed("sock_recv", 4, 0, |l, m| sockets::receive(l, m, Ending::Bare)),
    fixed("sock_recvstr", 4, 0, |l, m| sockets::receive(l, m, Ending::Zero)),
    fixed("sock_send", 4, 0, sockets::send),
    fixed("sock_sendstr", 4, 0, sockets::send),
    fixed("watch_new", 0, 1, watch::create),
    fixed("watch_close", 1, 0, watch::close),
    fixed("fdset_zero", 2, 0, watch::empty),
    fixed("fdset_set", 3, 0, watch::add),
    fixed("fdset_clear", 3, 0, watch::remove),
    fixed("fdset_isset", 3, 1, watch::contains),
    fixed("watch", 5, 0, watch::wait),
    fixed("set_locale", 2, 0, locale::set),
    fixed("filllctable", 1, 0, locale::fill_table),
];
