//! `tercet hill import` and `tercet hill export`

use std::path::PathBuf;

use clap::Args;
use tercet_corewar::operations::hills::{ExportRequest, Exported, ImportRequest};
use tercet_corewar_cli::warriors::{self, Folders};
use tercet_source::printable;

use super::{create_folder, failure};
use crate::cli::Global;
use crate::failure::Failure;
use crate::files;
use crate::terminal::{self, counted};

#[derive(Args)]
pub struct Import {
    /// The hill's file, as `new` made it
    hill: PathBuf,
    /// The folder of hill32.dat and hill32.scores, or one of the two
    from: PathBuf,
    /// Where the sources are: files, folders, archives or hills [default: beside hill32.dat]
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

pub fn import(arguments: &Import, global: Global) -> Result<u8, Failure> {
    let request = ImportRequest {
        hill: arguments.hill.clone(),
        from: arguments.from.clone(),
        warriors: arguments.warriors.clone(),
        recursive: arguments.folders.recursive,
    };
    let imported = request.run(&files::DISK, global.context()).map_err(failure)?;
    terminal::print(format!("Imported {}\n", counted(imported.members.len() as u64, "warrior")))?;
    Ok(warriors::status(&imported.left_out))
}

pub fn export(Export { hill, output }: &Export, global: Global) -> Result<u8, Failure> {
    let request = ExportRequest { hill: hill.clone() };
    let Exported { list: (list_name, list), scores: (scores_name, scores) } =
        request.run(global.context()).map_err(failure)?;
    create_folder(output)?;
    let list_path = output.join(list_name);
    let scores_path = output.join(scores_name);
    for path in [&list_path, &scores_path] {
        files::prepare_output(path, &[hill])?;
    }
    // The larger goes first, so that a full disk is likely to leave both as they were.
    files::write(&scores_path, &scores)?;
    files::write(&list_path, &list)?;
    let wrote = format!("Wrote `{}` and `{}`", list_path.display(), scores_path.display());
    terminal::print(format!("{}\n", printable(&wrote)))?;
    Ok(0)
}
