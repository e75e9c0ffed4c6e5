//! The import directory: descriptors, then the address table, the lookup table and the names.

use std::collections::BTreeMap;

use object::{bytes_of, pe};

use tercet_frame::ir::Import;

const DESCRIPTOR: u32 = size_of::<pe::ImageImportDescriptor>() as u32;

pub(super) struct ImportTable<'a> {
    imports: &'a [Import],
    /// For each file, its exports with their positions in the address table.
    libraries: BTreeMap<String, BTreeMap<&'a str, u32>>,
    /// The size of the address table, which has a zero after each library.
    table_size: u32,
}

/// Windows ignores case, and supplies a missing extension.
fn file_name(import: &Import) -> String {
    let extension = if import.library.contains('.') { "" } else { ".dll" };
    import.library.to_ascii_lowercase() + extension
}

impl<'a> ImportTable<'a> {
    pub(super) fn new(imports: &'a [Import]) -> Self {
        let mut libraries = BTreeMap::<_, BTreeMap<_, _>>::new();
        for import in imports {
            libraries.entry(file_name(import)).or_default().insert(import.name.as_str(), 0);
        }
        let mut table_size = 0;
        for exports in libraries.values_mut() {
            for position in exports.values_mut() {
                *position = table_size;
                table_size += 4;
            }
            table_size += 4;
        }
        Self { imports, libraries, table_size }
    }

    fn descriptors_size(&self) -> u32 {
        (self.libraries.len() as u32 + 1) * DESCRIPTOR
    }

    pub(super) fn size(&self) -> u32 {
        self.bytes(0).len() as u32
    }

    /// The offset at which the loader puts the address of this import.
    pub(super) fn slot(&self, index: u32) -> u32 {
        let import = &self.imports[index as usize];
        self.descriptors_size() + self.libraries[&file_name(import)][import.name.as_str()]
    }

    /// The index, offset and size of each data directory.
    pub(super) fn directories(&self) -> Vec<(usize, u32, u32)> {
        if self.imports.is_empty() {
            return Vec::new();
        }
        vec![
            (pe::IMAGE_DIRECTORY_ENTRY_IMPORT, 0, self.descriptors_size()),
            (pe::IMAGE_DIRECTORY_ENTRY_IAT, self.descriptors_size(), self.table_size),
        ]
    }

    /// The whole directory, to be loaded at `address`. It is empty if there is no import.
    pub(super) fn bytes(&self, address: u32) -> Vec<u8> {
        if self.imports.is_empty() {
            return Vec::new();
        }
        let table_address = address + self.descriptors_size();
        let (mut descriptors, mut table, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let mut add_name = |hint: &[u8], name: &str| {
            let start = table_address + 2 * self.table_size + names.len() as u32;
            names.extend([hint, name.as_bytes()].concat());
            names.resize((names.len() + 1).next_multiple_of(2), 0);
            start
        };
        for (file, exports) in &self.libraries {
            let first = table_address + table.len() as u32;
            descriptors.extend(bytes_of(&pe::ImageImportDescriptor {
                original_first_thunk: (first + self.table_size).into(),
                time_date_stamp: 0.into(),
                forwarder_chain: 0.into(),
                name: add_name(&[], file).into(),
                first_thunk: first.into(),
            }));
            let entries = exports.keys().map(|name| add_name(&[0, 0], name));
            table.extend(entries.chain([0]).flat_map(u32::to_le_bytes));
        }
        descriptors.resize(self.descriptors_size() as usize, 0);
        [descriptors, table.clone(), table, names].concat()
    }
}
