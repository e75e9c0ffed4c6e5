//! `tercet hill import` and `tercet hill export`

use std::path::PathBuf;

use clap::Args;
use tercet_corewar::operations::files::read_warriors;
use tercet_corewar::operations::{Content, Context};
use tercet_hill::Published;
use tercet_source::{MAX_SOURCE_BYTES, printable};

use super::collections::read_file;
use super::{assemble, create_folder, failure, open};
use crate::cli::Global;
use crate::failure::Failure;
use crate::files;
use crate::terminal::{self, counted};
use tercet_corewar_cli::warriors::{self, Folders};

const DAT: &str = "hill32.dat";

#[derive(Args)]
pub struct Import {
    /// The hill's file, as `new` made it
    hill: PathBuf,
    /// The folder of hill32.dat and hill32.scores, or one of the two
    from: PathBuf,
    /// Where the sources are: files, folders or archives [default: beside hill32.dat]
    #[arg(long, num_args = 1.., value_name = "DIR")]
    warriors: Vec<PathBuf>,
    #[command(flatten)]
    folders: Folders,
}

#[derive(Args)]
pub struct Export {
    /// The hill's file
    hill: PathBuf,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    output: PathBuf,
}

pub fn import(
    Import { hill, from, warriors, folders }: &Import,
    global: Global,
) -> Result<u8, Failure> {
    let mut file = open(hill)?;
    let dat_path = if from.is_dir() { from.join(DAT) } else { from.with_extension("dat") };
    let dat = read_file(&dat_path, MAX_SOURCE_BYTES)?;
    let scores = read_file(&dat_path.with_extension("scores"), Published::MOST_BYTES)?;
    let published = Published::read(&dat, &scores).map_err(failure("import", &dat_path))?;

    let mut gathered = match &warriors[..] {
        // The folder need hold no sources.
        [] => read_warriors(
            &files::DISK,
            &[dat_path.with_file_name("").join(".")],
            folders.recursive,
            Context::default(),
        )
        .unwrap_or_default(),
        paths => folders.read(paths, global)?,
    };
    let is_listed = published.source_filter();
    gathered
        .retain(|input| matches!(input.content, Content::Unreadable(_)) || is_listed(&input.file));
    let field = assemble(&gathered, file.rules(), global)?;
    let members = file.import(&published, &field.members).map_err(failure("import into", hill))?;

    terminal::print(format!("Imported {}\n", counted(members.len() as u64, "warrior")))?;
    let sourceless = members.iter().filter(|member| member.source.is_none()).count();
    if sourceless > 0 {
        terminal::note(&format!(
            "note: no source was found for {}, so the hill can be ranked and published, but not \
            challenged; `--warriors` says where sources are",
            counted(sourceless as u64, "warrior")
        ));
    }
    Ok(warriors::status(&field.left_out))
}

pub fn export(Export { hill, output }: &Export) -> Result<u8, Failure> {
    let read = open(hill)?.read();
    let published = read.and_then(|hill| Published::of(&hill)).map_err(failure("export", hill))?;
    create_folder(output)?;
    let dat = output.join(DAT);
    let scores = dat.with_extension("scores");
    for path in [&dat, &scores] {
        files::prepare_output(path, &[hill])?;
    }
    // The larger goes first, so that a full disk is likely to leave both as they were.
    files::write(&scores, &published.scores())?;
    files::write(&dat, published.dat().as_bytes())?;
    let wrote = format!("Wrote `{}` and `{}`", dat.display(), scores.display());
    terminal::print(format!("{}\n", printable(&wrote)))?;
    Ok(0)
}
