//! Every native routine, by the name that `invoke` knows it by.

use super::format::Conversion::{self, Decimal};
use crate::types::Type;

/// A routine of the standard library.
#[derive(Debug)]
pub struct Native {
    /// Its name for `invoke`.
    pub name: &'static str,
    /// The cells that it pops and pushes, always exactly. `None` if its format string decides.
    pub effect: Option<(u8, u8)>,
    /// What it does. With a known effect, it looks at no other cell. It changes no register but 0.
    pub routine: Routine,
}

/// One of the two output streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// Standard output.
    Out,
    /// Standard error.
    Err,
}

/// What follows the bytes that are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Nothing.
    Bare,
    /// A zero byte.
    Zero,
}

/// What a native routine does. Several names may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the headers and docs/chlore-library.md describe each")]
pub enum Routine {
    Put(Stream, Conversion),
    PutWithin(Stream),
    PutFormatted(Stream),
    GetCharacter,
    GetNumber(Type),
    GetLine,
    ArgumentCount,
    CopyArgument,
    Open,
    Close,
    Read(Ending),
    ReadCharacter,
    Write,
    WriteString,
    WriteCharacter,
    Remove,
    Rename,
    Seek,
    Allocate,
    AllocateAligned,
    Resize,
    ResizeAligned,
    Free,
    FreeAll,
    Length,
    Compare,
    CompareWithin,
    Find,
    FindWithin,
    CopyString,
    CopyMemory,
    SetMemory,
    CompareMemory,
    IsSpace,
    NextCharacter,
    SquareRoot,
    Power,
    ErrorNumber,
    PrintError,
    CopyError,
    Socket,
    Connect,
    Receive(Ending),
    Send,
    NewWatch,
    CloseWatch,
    EmptySet,
    AddToSet,
    RemoveFromSet,
    IsInSet,
    Watch,
    SetLocale,
    FillLocaleTable,
}

/// The routine that has this name.
pub fn native(name: &[u8]) -> Option<&'static Native> {
    NATIVES.iter().find(|native| native.name.as_bytes() == name)
}

const fn fixed(name: &'static str, pops: u8, pushes: u8, routine: Routine) -> Native {
    Native { name, effect: Some((pops, pushes)), routine }
}

const fn variadic(name: &'static str, routine: Routine) -> Native {
    Native { name, effect: None, routine }
}

/// Every native routine.
pub static NATIVES: &[Native] = &[
    fixed("put_c", 1, 0, Routine::Put(Stream::Out, Decimal(Type::C))),
    fixed("put_s", 1, 0, Routine::Put(Stream::Out, Decimal(Type::S))),
    fixed("put_i", 1, 0, Routine::Put(Stream::Out, Decimal(Type::I))),
    fixed("put_l", 1, 0, Routine::Put(Stream::Out, Decimal(Type::L))),
    fixed("put_uc", 1, 0, Routine::Put(Stream::Out, Decimal(Type::UC))),
    fixed("put_us", 1, 0, Routine::Put(Stream::Out, Decimal(Type::US))),
    fixed("put_ui", 1, 0, Routine::Put(Stream::Out, Decimal(Type::UI))),
    fixed("put_char", 1, 0, Routine::Put(Stream::Out, Conversion::Character)),
    fixed("put_p", 1, 0, Routine::Put(Stream::Out, Conversion::Pointer)),
    fixed("print_str", 1, 0, Routine::Put(Stream::Out, Conversion::String)),
    fixed("print_n_str", 2, 0, Routine::PutWithin(Stream::Out)),
    variadic("print_fmt", Routine::PutFormatted(Stream::Out)),
    fixed("put_c_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::C))),
    fixed("put_s_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::S))),
    fixed("put_i_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::I))),
    fixed("put_l_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::L))),
    fixed("put_uc_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::UC))),
    fixed("put_us_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::US))),
    fixed("put_ui_err", 1, 0, Routine::Put(Stream::Err, Decimal(Type::UI))),
    fixed("put_char_err", 1, 0, Routine::Put(Stream::Err, Conversion::Character)),
    fixed("put_p_err", 1, 0, Routine::Put(Stream::Err, Conversion::Pointer)),
    fixed("print_str_err", 1, 0, Routine::Put(Stream::Err, Conversion::String)),
    fixed("print_n_str_err", 2, 0, Routine::PutWithin(Stream::Err)),
    variadic("print_fmt_err", Routine::PutFormatted(Stream::Err)),
    fixed("scanin_char", 0, 1, Routine::GetCharacter),
    fixed("scanin_c", 0, 1, Routine::GetNumber(Type::C)),
    fixed("scanin_s", 0, 1, Routine::GetNumber(Type::S)),
    fixed("scanin_i", 0, 1, Routine::GetNumber(Type::I)),
    fixed("scanin_l", 0, 1, Routine::GetNumber(Type::L)),
    fixed("scanin_uc", 0, 1, Routine::GetNumber(Type::UC)),
    fixed("scanin_us", 0, 1, Routine::GetNumber(Type::US)),
    fixed("scanin_ui", 0, 1, Routine::GetNumber(Type::UI)),
    fixed("scanin_str", 2, 0, Routine::GetLine),
    fixed("get_argc", 0, 1, Routine::ArgumentCount),
    fixed("get_argv", 3, 0, Routine::CopyArgument),
    fixed("open_file", 2, 1, Routine::Open),
    fixed("close_file", 1, 0, Routine::Close),
    fixed("read_file", 3, 0, Routine::Read(Ending::Bare)),
    fixed("readstr_file", 3, 0, Routine::Read(Ending::Zero)),
    fixed("wreadstr_file", 3, 0, Routine::Read(Ending::Zero)),
    fixed("readchar_file", 1, 1, Routine::ReadCharacter),
    fixed("write_file", 3, 0, Routine::Write),
    fixed("writestr_file", 3, 0, Routine::WriteString),
    fixed("wwritestr_file", 3, 0, Routine::WriteString),
    fixed("writechar_file", 2, 0, Routine::WriteCharacter),
    fixed("remove_file", 1, 1, Routine::Remove),
    fixed("rename_file", 2, 1, Routine::Rename),
    fixed("lseek_file", 3, 0, Routine::Seek),
    fixed("aseg", 1, 1, Routine::Allocate),
    fixed("aaseg", 2, 1, Routine::AllocateAligned),
    fixed("rseg", 2, 1, Routine::Resize),
    fixed("arseg", 3, 1, Routine::ResizeAligned),
    fixed("flush", 1, 0, Routine::Free),
    fixed("ph_clean", 0, 0, Routine::FreeAll),
    fixed("str_len", 1, 1, Routine::Length),
    fixed("byte_count", 1, 1, Routine::Length),
    fixed("cmp_str", 2, 1, Routine::Compare),
    fixed("cmp_n_str", 3, 1, Routine::CompareWithin),
    fixed("chr_str", 2, 1, Routine::Find),
    fixed("chr_n_str", 3, 1, Routine::FindWithin),
    fixed("cpy_str", 3, 0, Routine::CopyString),
    fixed("wcmp_str", 2, 1, Routine::Compare),
    fixed("wcmp_n_str", 3, 1, Routine::CompareWithin),
    fixed("wchr_str", 2, 1, Routine::Find),
    fixed("wchr_n_str", 3, 1, Routine::FindWithin),
    fixed("wcpy_str", 3, 0, Routine::CopyString),
    fixed("cpy_mem", 3, 0, Routine::CopyMemory),
    fixed("set_mem", 3, 0, Routine::SetMemory),
    fixed("cmp_mem", 3, 1, Routine::CompareMemory),
    fixed("is_space", 1, 1, Routine::IsSpace),
    fixed("next_char", 1, 1, Routine::NextCharacter),
    fixed("sqroot", 1, 1, Routine::SquareRoot),
    fixed("power", 2, 1, Routine::Power),
    fixed("get_errn", 0, 1, Routine::ErrorNumber),
    fixed("perr", 1, 0, Routine::PrintError),
    fixed("str_err", 2, 0, Routine::CopyError),
    fixed("create_socket", 3, 1, Routine::Socket),
    fixed("sock_connect", 7, 0, Routine::Connect),
    fixed("sock_recv", 4, 0, Routine::Receive(Ending::Bare)),
    fixed("sock_recvstr", 4, 0, Routine::Receive(Ending::Zero)),
    fixed("sock_send", 4, 0, Routine::Send),
    fixed("sock_sendstr", 4, 0, Routine::Send),
    fixed("watch_new", 0, 1, Routine::NewWatch),
    fixed("watch_close", 1, 0, Routine::CloseWatch),
    fixed("fdset_zero", 2, 0, Routine::EmptySet),
    fixed("fdset_set", 3, 0, Routine::AddToSet),
    fixed("fdset_clear", 3, 0, Routine::RemoveFromSet),
    fixed("fdset_isset", 3, 1, Routine::IsInSet),
    fixed("watch", 5, 0, Routine::Watch),
    fixed("set_locale", 2, 0, Routine::SetLocale),
    fixed("filllctable", 1, 0, Routine::FillLocaleTable),
];
