//! The function behind each routine.

use tercet_chlore::library::{self, Routine};
use tercet_runtime::streams::Stream;

use super::{
    Library, Outcome, allocation, console, errors, files, locale, math, sockets, strings, watch,
};
use crate::machine::Machine;

fn stream_of(stream: library::Stream) -> Stream {
    match stream {
        library::Stream::Out => Stream::Out,
        library::Stream::Err => Stream::Err,
    }
}

fn uses_input(routine: Routine) -> bool {
    use Routine::{GetCharacter, GetLine, GetNumber, Read, ReadCharacter, Seek, Watch};
    matches!(
        routine,
        GetCharacter | GetNumber(_) | GetLine | Read(_) | ReadCharacter | Seek | Watch
    )
}

impl Library {
    /// Carries out a routine.
    #[inline]
    pub(crate) fn run(&mut self, routine: Routine, machine: &mut Machine) -> Outcome {
        if uses_input(routine) {
            self.take_back_input(machine);
        }
        match routine {
            Routine::Put(stream, conversion) => {
                console::put(self, machine, stream_of(stream), conversion)
            }
            Routine::PutWithin(stream) => console::put_within(self, machine, stream_of(stream)),
            Routine::PutFormatted(stream) => {
                console::put_formatted(self, machine, stream_of(stream))
            }
            Routine::GetCharacter => console::get_character(self, machine),
            Routine::GetNumber(kind) => console::get_number(self, machine, kind),
            Routine::GetLine => console::get_line(self, machine),
            Routine::ArgumentCount => console::argument_count(self, machine),
            Routine::CopyArgument => console::copy_argument(self, machine),
            Routine::Open => files::open(self, machine),
            Routine::Close => files::close(self, machine),
            Routine::Read(ending) => files::read(self, machine, ending),
            Routine::ReadCharacter => files::read_character(self, machine),
            Routine::Write => files::write(self, machine),
            Routine::WriteString => files::write_string(self, machine),
            Routine::WriteCharacter => files::write_character(self, machine),
            Routine::Remove => files::remove(self, machine),
            Routine::Rename => files::rename(self, machine),
            Routine::Seek => files::seek(self, machine),
            Routine::Allocate => allocation::allocate(self, machine),
            Routine::AllocateAligned => allocation::allocate_aligned(self, machine),
            Routine::Resize => allocation::resize(self, machine),
            Routine::ResizeAligned => allocation::resize_aligned(self, machine),
            Routine::Free => allocation::free(self, machine),
            Routine::FreeAll => allocation::free_all(self, machine),
            Routine::Length => strings::length(self, machine),
            Routine::Compare => strings::compare(self, machine),
            Routine::CompareWithin => strings::compare_within(self, machine),
            Routine::Find => strings::find(self, machine),
            Routine::FindWithin => strings::find_within(self, machine),
            Routine::CopyString => strings::copy_string(self, machine),
            Routine::CopyMemory => strings::copy_memory(self, machine),
            Routine::SetMemory => strings::set_memory(self, machine),
            Routine::CompareMemory => strings::compare_memory(self, machine),
            Routine::IsSpace => strings::is_space(self, machine),
            Routine::NextCharacter => strings::next_character(self, machine),
            Routine::SquareRoot => math::square_root(self, machine),
            Routine::Power => math::power(self, machine),
            Routine::ErrorNumber => errors::number(self, machine),
            Routine::PrintError => errors::print(self, machine),
            Routine::CopyError => errors::copy_text(self, machine),
            Routine::Socket => sockets::create(self, machine),
            Routine::Connect => sockets::connect(self, machine),
            Routine::Receive(ending) => sockets::receive(self, machine, ending),
            Routine::Send => sockets::send(self, machine),
            Routine::NewWatch => watch::create(self, machine),
            Routine::CloseWatch => watch::close(self, machine),
            Routine::EmptySet => watch::empty(self, machine),
            Routine::AddToSet => watch::add(self, machine),
            Routine::RemoveFromSet => watch::remove(self, machine),
            Routine::IsInSet => watch::contains(self, machine),
            Routine::Watch => watch::wait(self, machine),
            Routine::SetLocale => locale::set(self, machine),
            Routine::FillLocaleTable => locale::fill_table(self, machine),
        }
    }
}
