//! Reading a file within the size limit, and writing one whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use wavelane::text::printable;
use wavelane::{Fault, InputError, limits};

/// Large enough that writing a plan of a million lightpaths is not bound by system calls.
const BUFFER_BYTES: usize = 64 * 1024;

/// The bytes of one input, and the name by which messages call it.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl Input {
    /// An input from memory. Its kind is recognised from its content, not from its name.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: printable(name).into_owned(),
            bytes: bytes.into(),
        }
    }

    /// Reads a file; `-` is standard input.
    ///
    /// # Errors
    /// The file cannot be read, or is past the limit of 1 GiB.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let is_stdin = path.as_os_str() == "-";
        let name = if is_stdin {
            "standard input".into()
        } else {
            path.to_string_lossy()
        };
        let bytes = if is_stdin {
            read_within_limit(io::stdin(), 0)
        } else {
            read_file(path)
        };
        match bytes {
            Ok(Some(bytes)) => Ok(Self::new(&name, bytes)),
            Ok(None) => Err(too_large().within(&printable(&name)).into()),
            Err(error) => {
                let cause = format!("it cannot be read: {error}");
                Err(Fault::new(printable(&name), cause, "Check that the path names a file.").into())
            }
        }
    }
}

/// `None` if the file is past the limit.
fn read_file(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limits::FILE_BYTES {
        return Ok(None);
    }
    read_within_limit(file, size as usize)
}

/// `None` if the source goes on past the limit, as a pipe may whatever size it is expected to have.
fn read_within_limit(source: impl Read, expected_size: usize) -> io::Result<Option<Vec<u8>>> {
    // With a byte to spare, finding the end does not double the buffer.
    let mut bytes = Vec::with_capacity(expected_size + 1);
    let mut limited = source.take(limits::FILE_BYTES);
    limited.read_to_end(&mut bytes)?;
    let goes_on = limited.into_inner().read(&mut [0])? > 0;
    Ok((!goes_on).then_some(bytes))
}

pub(crate) fn too_large() -> Fault {
    Fault::new(
        "",
        "it is past the limit of 1 GiB a file (unpacked, for a workbook)",
        "Merge equal lightpaths with count, or plan in parts.",
    )
}

fn unwritable(path: &Path, error: &io::Error) -> InputError {
    let remedy = "Choose a file in a folder that exists and that you may write to.";
    Fault::new(
        printable(&path.to_string_lossy()),
        format!("it cannot be written: {error}"),
        remedy,
    )
    .into()
}

/// A new file beside `path`, to be renamed to it; `None` for a device or pipe, which cannot be
/// replaced.
fn stand_in(path: &Path) -> io::Result<Option<tempfile::NamedTempFile>> {
    let existing = path.metadata().ok();
    match &existing {
        Some(about) if about.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(about) if !about.is_file() => return Ok(None),
        Some(about) if about.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    folder.metadata()?;
    let file = tempfile::Builder::new()
        .prefix(".wavelane")
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(about) = existing {
        file.as_file().set_permissions(about.permissions())?;
    }
    Ok(Some(file))
}

/// Checks that `path` could be written, so that a long run does not fail at its end.
///
/// # Errors
/// It could not.
pub fn check_writable(path: &Path) -> Result<(), InputError> {
    match stand_in(&behind_links(path)) {
        Ok(_) => Ok(()),
        Err(error) => Err(unwritable(path, &error)),
    }
}

/// Writes a file whole or not at all: if anything fails, an existing file stays as it was.
///
/// # Errors
/// The file cannot be written, or `content` fails.
pub fn write_whole(
    path: &Path,
    content: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
) -> Result<(), InputError> {
    let fill = |mut file: &File| {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, &mut file as &mut dyn Write);
        content(&mut out)?;
        out.flush()
    };
    replace(path, fill).map_err(|error| unwritable(path, &error))
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let target = behind_links(path);
    let Some(file) = stand_in(&target)? else {
        return fill(&File::options().write(true).open(path)?);
    };
    fill(file.as_file())?;
    file.persist(&target).map_err(|failed| failed.error)?;
    Ok(())
}

/// A symbolic link stays, and the file that it names is replaced.
fn behind_links(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
