//! Reading a file within the size limit, and writing one whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use wavelane::text::printable;
use wavelane::{Fault, InputError, limits};

/// The bytes of one input, and the name by which messages call it.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl Input {
    /// An input from memory. Its kind is recognised from its content, not from its name.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: printable(name).into_owned(), bytes: bytes.into() }
    }

    /// Reads a file; `-` is standard input.
    ///
    /// # Errors
    /// The file cannot be read, or is past the limit of 1 GiB.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let from_stdin = path.as_os_str() == "-";
        let name = if from_stdin { "standard input".into() } else { path.to_string_lossy() };
        let mut bytes = Vec::new();
        let mut read = || -> io::Result<u64> {
            let (source, size): (Box<dyn Read>, u64) = match from_stdin {
                true => (Box::new(io::stdin()), 0),
                false => {
                    File::open(path).and_then(|file| file.metadata().map(|about| (Box::new(file) as _, about.len())))?
                }
            };
            if size > limits::FILE_BYTES {
                return Ok(size);
            }
            bytes.reserve_exact(size as usize + 1);
            let mut source = source.take(limits::FILE_BYTES);
            let read = source.read_to_end(&mut bytes)?;
            Ok((read + source.into_inner().read(&mut [0])?) as u64)
        };
        match read() {
            Ok(size) if size > limits::FILE_BYTES => Err(too_large().within(&printable(&name)).into()),
            Ok(_) => Ok(Self::new(&name, bytes)),
            Err(error) => Err(Fault::new(
                printable(&name),
                format!("it cannot be read: {error}"),
                "Check that the path names a file.",
            )
            .into()),
        }
    }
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
    Fault::new(printable(&path.to_string_lossy()), format!("it cannot be written: {error}"), remedy).into()
}

/// A new file beside `path`, to be renamed to it; `None` for a device or pipe, which cannot be replaced.
fn stand_in(path: &Path) -> io::Result<Option<tempfile::NamedTempFile>> {
    let existing = path.metadata().ok();
    match &existing {
        Some(about) if about.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(about) if !about.is_file() => return Ok(None),
        Some(about) if about.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.metadata()?;
    let file = tempfile::Builder::new().prefix(".wavelane").make_in(folder, |path| File::create_new(path))?;
    existing.map_or(Ok(()), |about| file.as_file().set_permissions(about.permissions()))?;
    Ok(Some(file))
}

/// Checks that `path` could be written, so that a long run does not fail at its end.
///
/// # Errors
/// It could not.
pub fn check_writable(path: &Path) -> Result<(), InputError> {
    stand_in(&path.canonicalize().unwrap_or_else(|_| path.into())).map(drop).map_err(|error| unwritable(path, &error))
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
        let mut out = BufWriter::with_capacity(1 << 16, &mut file as &mut dyn Write);
        content(&mut out).and_then(|()| out.flush())
    };
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let written = stand_in(&target).and_then(|stand_in| match stand_in {
        Some(file) => {
            fill(file.as_file()).and_then(|()| file.persist(&target).map(drop).map_err(|failed| failed.error))
        }
        None => fill(&File::options().write(true).open(path)?),
    });
    written.map_err(|error| unwritable(path, &error))
}
