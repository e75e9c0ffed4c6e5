//! Where the spans of the heap start, and what each is: three bits for a byte, in the pages that need any.

use std::collections::BTreeSet;

/// What the span that starts at a mark is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Free,
    /// Freed, but kept whole for the next request of its size.
    Parked,
    Live,
}

/// The marks of 64 bytes.
#[derive(Clone, Copy, Default)]
struct Word {
    marked: u64,
    parked: u64,
    live: u64,
}

/// The marks of 4096 bytes.
struct Page {
    /// Which words have a mark.
    summary: u64,
    words: [Word; 64],
}

#[derive(Default)]
pub(super) struct Marks {
    pages: Vec<Option<Box<Page>>>,
    /// Which pages have a mark.
    summary: BTreeSet<usize>,
}

/// The page, word and bit of an offset.
#[inline]
fn split(offset: u32) -> (usize, usize, u32) {
    (offset as usize >> 12, (offset as usize >> 6) & 63, offset & 63)
}

#[inline]
fn join(page: usize, word: u32, bit: u32) -> u32 {
    ((page as u32) << 12) | (word << 6) | bit
}

impl Marks {
    #[inline]
    fn page(&self, index: usize) -> Option<&Page> {
        self.pages.get(index)?.as_deref()
    }

    #[inline]
    pub(super) fn get(&self, offset: u32) -> Option<Mark> {
        let (page, word, bit) = split(offset);
        let word = &self.page(page)?.words[word];
        let has = |bits: u64| (bits >> bit) & 1 != 0;
        if has(word.live) {
            Some(Mark::Live)
        } else if has(word.parked) {
            Some(Mark::Parked)
        } else {
            has(word.marked).then_some(Mark::Free)
        }
    }

    #[inline]
    pub(super) fn set(&mut self, offset: u32, mark: Mark) {
        let (index, word, bit) = split(offset);
        let page = match self.pages.get_mut(index) {
            Some(Some(page)) if page.summary != 0 => page,
            _ => self.start_page(index),
        };
        page.summary |= 1 << word;
        let word = &mut page.words[word];
        word.marked |= 1 << bit;
        word.parked = (word.parked & !(1 << bit)) | (u64::from(mark == Mark::Parked) << bit);
        word.live = (word.live & !(1 << bit)) | (u64::from(mark == Mark::Live) << bit);
    }

    /// A page that is about to get its first mark.
    #[cold]
    fn start_page(&mut self, index: usize) -> &mut Page {
        if self.pages.len() <= index {
            self.pages.resize_with(index + 1, || None);
        }
        self.summary.insert(index);
        self.pages[index]
            .get_or_insert_with(|| Box::new(Page { summary: 0, words: [Word::default(); 64] }))
    }

    /// Removes a [`Mark::Free`].
    pub(super) fn remove(&mut self, offset: u32) {
        let (index, word, bit) = split(offset);
        let page = self.pages[index].as_mut().expect("a mark has its page");
        page.words[word].marked &= !(1 << bit);
        if page.words[word].marked == 0 {
            page.summary &= !(1 << word);
            if page.summary == 0 {
                self.summary.remove(&index);
            }
        }
    }

    /// The nearest mark above a marked offset.
    #[inline]
    pub(super) fn after(&self, offset: u32) -> Option<u32> {
        let (mut index, word, bit) = split(offset);
        let mut page = self.page(index)?;
        let bits = page.words[word].marked & (!1 << bit);
        if bits != 0 {
            return Some(join(index, word as u32, bits.trailing_zeros()));
        }
        let mut words = page.summary & (!1 << word);
        if words == 0 {
            index = *self.summary.range(index + 1..).next()?;
            page = self.page(index)?;
            words = page.summary;
        }
        let word = words.trailing_zeros();
        Some(join(index, word, page.words[word as usize].marked.trailing_zeros()))
    }

    /// The nearest mark below a marked offset.
    pub(super) fn before(&self, offset: u32) -> Option<u32> {
        let (mut index, word, bit) = split(offset);
        let mut page = self.page(index)?;
        let bits = page.words[word].marked & !(!0 << bit);
        if bits != 0 {
            return Some(join(index, word as u32, bits.ilog2()));
        }
        let mut words = page.summary & !(!0 << word);
        if words == 0 {
            index = *self.summary.range(..index).next_back()?;
            page = self.page(index)?;
            words = page.summary;
        }
        let word = words.ilog2();
        Some(join(index, word, page.words[word as usize].marked.ilog2()))
    }
}
