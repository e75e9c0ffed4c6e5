//! The resource section: a tree of directories by type, name and language, then names, then data.

use object::{bytes_of, pe};

use super::add;
use tercet_frame::res::{Name, Resources};

/// A resource, with its name at each level of the tree.
type Leaf<'a> = ([Name; 3], &'a [u8]);

/// The section, to be loaded at `address`. It is empty if there is no resource.
pub(super) fn section(resources: &Resources, address: u32) -> Vec<u8> {
    let leaves: Vec<Leaf> = resources
        .iter()
        .map(|(key, &data)| {
            ([key.kind.clone(), key.name.clone(), Name::Number(key.language)], data)
        })
        .collect();
    if leaves.is_empty() {
        return Vec::new();
    }
    let mut bytes = Vec::new();
    // Whatever is still to be written is listed with the field that must point at it.
    let mut texts = Vec::new();
    let mut nodes = vec![(None, &leaves[..])];
    for level in 0..3 {
        for (field, leaves) in std::mem::take(&mut nodes) {
            if let Some(field) = field {
                point_at_end(&mut bytes, field, pe::IMAGE_RESOURCE_DATA_IS_DIRECTORY);
            }
            let children: Vec<_> = leaves.chunk_by(|a, b| a.0[level] == b.0[level]).collect();
            let named =
                children.partition_point(|child| matches!(child[0].0[level], Name::Text(_)));
            bytes.extend(bytes_of(&pe::ImageResourceDirectory {
                characteristics: 0.into(),
                time_date_stamp: 0.into(),
                major_version: 0.into(),
                minor_version: 0.into(),
                number_of_named_entries: (named as u16).into(),
                number_of_id_entries: ((children.len() - named) as u16).into(),
            }));
            for child in children {
                match &child[0].0[level] {
                    Name::Text(text) => texts.push((push(&mut bytes, 0), text)),
                    Name::Number(number) => _ = push(&mut bytes, (*number).into()),
                }
                nodes.push((Some(push(&mut bytes, 0)), child));
            }
        }
    }

    let mut contents = Vec::new();
    for (field, (_, data)) in nodes.into_iter().filter_map(|(field, _)| field).zip(&leaves) {
        point_at_end(&mut bytes, field, 0);
        // The address, the size, the code page and a reserved field.
        let [field, ..] = [0, data.len() as u32, 0, 0].map(|value| push(&mut bytes, value));
        contents.push((field, *data));
    }
    for (field, text) in texts {
        point_at_end(&mut bytes, field, pe::IMAGE_RESOURCE_NAME_IS_STRING);
        bytes.extend((text.len() as u16).to_le_bytes());
        bytes.extend(text.iter().flat_map(|unit| unit.to_le_bytes()));
    }
    for (field, data) in contents {
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        point_at_end(&mut bytes, field, address);
        // Even an empty resource gets an address of its own inside the section.
        bytes.extend(if data.is_empty() { &[0] } else { data });
    }
    bytes
}

/// Appends a field, and gives its offset.
fn push(bytes: &mut Vec<u8>, value: u32) -> u32 {
    bytes.extend(value.to_le_bytes());
    bytes.len() as u32 - 4
}

fn point_at_end(bytes: &mut [u8], field: u32, plus: u32) {
    add(bytes, field, bytes.len() as u32 + plus);
}
